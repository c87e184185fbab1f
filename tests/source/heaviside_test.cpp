#include "source/heaviside.hpp"

#include <catch2/catch.hpp>
#include <random>

#include "orbit/sampling.hpp"
#include "source/smooth_steps.hpp"

using namespace apsis;

TEST_CASE("the Heaviside convolution equals the integral done over time") {
  OrbitSampling sampling(GENERATE(Orbit{10, 0.3}, Orbit{7.01, 0.5}, Orbit{12, 0.8}, Orbit{10, 0}));
  const Side side = GENERATE(outer, inner);
  const Worldtube tube(sampling.trajectory(), 4, 0.1, false);
  const Band input{-5, 9};
  const Band output{-2, 20};
  std::mt19937 random(2);
  std::normal_distribution<double> normal;
  std::vector<std::complex<double>> series(input.size());
  for (auto& c : series) c = {normal(random), normal(random)};

  // The integral over r of Theta(+-(r - r_p)) s(t) / r^2.
  HeavisideConvolution heaviside(sampling.trajectory(), tube, input, output);
  std::vector<std::complex<double>> convolved(output.size());
  for (int node = 0; node < static_cast<int>(tube.nodes().size()); ++node) {
    auto data = series;
    data.resize(heaviside.size());
    heaviside.select(node, side);
    heaviside.apply(data);
    for (int n = 0; n < output.size(); ++n)
      convolved[n] += data[n] / std::pow(tube.nodes()[node], 2);
  }
  for (int k = output.first; k <= output.last; ++k) {
    std::complex<double> direct = 0;
    for (const WeightedParticle& x : sampling.quadrature(256)) {
      for (int n = input.first; n <= input.last; ++n) {
        direct += x.weight * std::abs(1 / x.r - 1 / tube.edge()[side]) * series[n - input.first] *
                  std::cos((k - n) * x.q);
      }
    }
    CHECK(std::abs(convolved[k - output.first] - direct) < 1e-13);
  }
}

TEST_CASE("a step's shares sum to one, and its profile has the stated derivatives") {
  const SmoothSteps steps(Trajectory({10, 0.7}), 12, 100);
  REQUIRE(steps.count() > 2);
  for (const double r : {6.0, 9.0, 14.0, 30.0}) {
    CHECK(std::abs(steps.share(1, outer, r) + steps.share(1, inner, r) - 1) < 1e-15);
    for (const Side side : sides) {
      for (int n = 0; n < 2; ++n) {
        const double slope =
            (steps.profile(1, side, r + 1e-5)[n] - steps.profile(1, side, r - 1e-5)[n]) / 2e-5;
        CHECK(std::abs(slope - steps.profile(1, side, r)[n + 1]) < 1e-9);
      }
    }
  }
}
