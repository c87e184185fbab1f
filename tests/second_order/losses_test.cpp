#include <catch2/catch.hpp>
#include <numbers>

#include "second_order/reduction.hpp"

namespace {

using apsis::Losses;
using apsis::SecondOrderResult;

/// One attempt with a tube of the caller's choice, which no job would offer.
SecondOrderResult with_tube(const apsis::Orbit& orbit, double tolerance, double margin) {
  using namespace apsis::second_order;
  Resolution resolution(orbit, tolerance, 0);
  resolution.margin = margin;
  Layout layout(orbit, resolution);
  apsis::Sweeper sweeper;
  std::vector<std::vector<double>> fields;
  std::vector<Degree> degrees(resolution.lmax + 1);
  for (int l = 0; l <= resolution.lmax; ++l) {
    for (int m = 0; m <= l; ++m) {
      fields.push_back(solve_multipole(layout, {l, m}, sweeper, {}));
      degrees[l].add(split(fields.back()), layout.samples.size());
    }
  }
  std::size_t section = first_input_section;
  const auto next_modes = [&] {
    std::vector<Section> modes(fields.size());
    for (std::size_t n = 0; n < fields.size(); ++n) modes[n] = split(fields[n])[section];
    ++section;
    return modes;
  };
  SphereProducts sphere;
  std::vector<Products> tube;
  std::vector<Products> outside;
  while (tube.size() < layout.samples.size()) {
    tube.push_back(tube_products(layout, tube.size(), next_modes(), sphere));
  }
  while (outside.size() < layout.outside.size()) {
    outside.push_back(outside_products(layout, outside.size(), next_modes(), sphere));
  }
  return reduce(layout, tolerance, degrees, tube, outside).result.as<apsis::SecondOrderResult>();
}

/// The two agree in F2 / F1 at fixed actions, within their errors and `slack`.
void check_agreement(const SecondOrderResult& a, const SecondOrderResult& b, double Losses::*loss,
                     double slack = 0) {
  const auto ratio = [&](const SecondOrderResult& x) {
    return x.second_order_at_fixed_actions.*loss / x.first_order.*loss;
  };
  const auto error = [&](const SecondOrderResult& x) {
    return std::abs(x.second_order_at_fixed_actions_error.*loss / x.first_order.*loss);
  };
  CHECK(ratio(a) == Approx(ratio(b)).epsilon(0).margin(error(a) + error(b) + slack));
}

}  // namespace

TEST_CASE("the losses of an eccentric orbit do not depend on the tube, and pure gauge gives none") {
  const SecondOrderResult narrow = with_tube({11, 0.05}, 1e-3, 0.7);
  const SecondOrderResult wide = with_tube({11, 0.05}, 1e-3, 1.1);
  // The tube's share moves by far more than the total may.
  CHECK(std::abs(narrow.by_l[1].energy - wide.by_l[1].energy) > 0.01 * wide.first_order.energy);
  for (const auto loss : {&Losses::energy, &Losses::angular_momentum, &Losses::radial_action}) {
    CHECK(narrow.second_order.*loss / narrow.first_order.*loss ==
          Approx(wide.second_order.*loss / wide.first_order.*loss).epsilon(0).margin(1e-4));
  }
  CHECK(narrow.checks.pure_gauge < 1e-4);
  CHECK(wide.checks.pure_gauge < 1e-4);
}

TEST_CASE("at fixed actions a small eccentricity joins the circular orbit") {
  const SecondOrderResult circle = apsis::compute_second_order({13, 0}, {1e-4});
  const SecondOrderResult oval = apsis::compute_second_order({13, 1e-3}, {1e-3});
  CHECK(circle.converged);
  CHECK(oval.converged);
  for (const auto loss : {&Losses::energy, &Losses::angular_momentum}) {
    check_agreement(circle, oval, loss, 1e-5);  // the true difference is of order e^2
  }
}

TEST_CASE("the errors of a loose circular run cover its distance from a tight one") {
  const double p = GENERATE(6.3, 17.0);
  CAPTURE(p);
  const SecondOrderResult tight = apsis::compute_second_order({p, 0}, {1e-4});
  CHECK(tight.converged);
  check_agreement(apsis::compute_second_order({p, 0}, {1e-2}), tight, &Losses::energy);
}

TEST_CASE("a wide circular orbit loses energy as post-Newtonian theory says") {
  // The flux is (32/5) nu^2 x^5 (A + nu B) in the standard post-Newtonian series.
  const double x = 1.0 / 200;
  constexpr double pi = std::numbers::pi;
  const double logarithmic = -856.0 / 105;
  // By the power of v = sqrt(x).
  const std::array<double, 8> of_a{1,
                                   0,
                                   -1247.0 / 336,
                                   4 * pi,
                                   -44711.0 / 9072,
                                   -8191 * pi / 672,
                                   6643739519.0 / 69854400 + 16 * pi * pi / 3 +
                                       logarithmic * (2 * std::numbers::egamma + std::log(16 * x)),
                                   -16285 * pi / 504};
  const std::array<double, 8> of_b{0,
                                   0,
                                   -35.0 / 12,
                                   0,
                                   9271.0 / 504,
                                   -583 * pi / 24,
                                   41 * pi * pi / 48 - 134543.0 / 7776,
                                   214745 * pi / 1728};
  double a = 0;
  double b = 0;
  double slope = logarithmic * x * x * x;  // x dA/dx
  for (int n = 0; n < 8; ++n) {
    const double power = std::pow(x, n / 2.0);
    a += of_a[n] * power;
    b += of_b[n] * power;
    slope += n / 2.0 * of_a[n] * power;
  }
  // At a fixed frequency and mass of the hole, x gains (1 + eps)^(2/3), and nu^2 loses 4 eps.
  const double expected = b / a - 4 + 2.0 / 3 * (5 + slope / a);
  const SecondOrderResult result = apsis::compute_second_order({200, 0}, {1e-5});
  CHECK(result.converged);
  // The terms left out are of order 1000 x^4.
  CHECK(result.second_order.energy / result.first_order.energy ==
        Approx(expected).epsilon(0).margin(2e-6));
}

TEST_CASE("the faint radial action of a wide, nearly circular orbit is not lost in rounding") {
  using namespace apsis::second_order;
  const apsis::Orbit orbit{200, 1e-3};
  Layout layout(orbit, Resolution(orbit, 1e-5, 0));
  apsis::Sweeper sweeper;
  Degree mode;
  mode.add(split(solve_multipole(layout, {2, 0}, sweeper, {})), layout.samples.size());
  double work = 0;
  for (std::size_t j = 0; j < layout.samples.size(); ++j) {
    const apsis::WeightedParticle& x = layout.samples[j];
    const double ut = layout.trajectory().constants().energy / (1 - 2 / x.r);
    const apsis::Quantities& psi = mode.at_particle[j].test[radial];
    work += x.weight * apsis::metric_along_velocity(layout.trajectory(), x, psi) / (2 * ut);
  }
  CHECK(work / mode.loss[radial] == Approx(1).epsilon(1e-6));
}
