#include <catch2/catch.hpp>
#include <random>

#include "harmonics/field_equations.hpp"
#include "radial/collocation.hpp"
#include "radial/series_solver.hpp"
#include "radial/spectral_solver.hpp"
#include "source/point_mass.hpp"

using namespace apsis;

namespace {

Slots<Lanes> some_source() {
  Slots<Lanes> source{};
  for (int i = 0; i < slot_total; ++i) source[i] = {1.0 + i, 0.5 - i};
  return source;
}

double largest_in(const Slots<Lanes>& x, Parity parity) {
  double size = 0;
  for (int i = 0; i < slot_count(parity); ++i)
    size = std::max(size, std::abs(complex_lane(x[i], 0)));
  return size;
}

double relative_gap(Slots<Lanes> x, const Slots<Lanes>& y, Parity parity) {
  add_scaled(x, -1, y, parity);
  return largest_in(x, parity) / largest_in(y, parity);
}

RadialProblem<Lanes> problem_for(const Multipole& multipole, double omega,
                                 std::span<const double> field, std::span<const double> source) {
  return {.l = multipole.l,
          .parity = multipole.parity(),
          .omega = omega,
          .edge = {14, 7},
          .field_radii = field,
          .source_radii = source,
          .probes = {}};
}

}  // namespace

// Computed with h1Lorenz (Akcay, Warburton and Barack, arXiv:1308.5223) for a circular orbit at r
// = 10.
TEST_CASE("both solvers give the fields of h1Lorenz") {
  struct Row {
    Multipole multipole;
    Field field;
    std::complex<double> value;
    std::complex<double> outer_slope;
  };
  const Row row = GENERATE(Row{{2, 2},
                               h7,
                               {-4.1038812012114, -3.1139049832785},
                               {2.2632532186452e-01, -3.2267016865144e-01}},
                           Row{{2, 1},
                               h8,
                               {5.5000162404637, 4.0760829615523e-04},
                               {-1.1612841672433, 1.2354150171020e-04}},
                           Row{{1, 1},
                               h4,
                               {1.0507030783033, -4.0375906522579},
                               {1.0161446311889e-01, 2.1692496218610e-01}},
                           Row{{3, 0}, h8, {5.5254322226393, 0}, {-1.8205738979725, 0}});
  const bool series = GENERATE(true, false);
  CAPTURE(row.multipole.l, row.multipole.m, series);
  const Trajectory trajectory({10, 0});
  const Fields q = PointMass(trajectory, row.multipole).source(trajectory.at_chi(0));
  const int first = first_field(row.multipole.parity());
  Slots<Lanes> source{};
  for (int i = 0; i < slot_count(row.multipole.parity()); ++i) source[i] = broadcast(q[first + i]);
  const std::array radii{10.0};
  GreenFunction<Lanes> green;
  const auto solver = series ? make_series_solver() : make_spectral_solver();
  green.solve(*solver,
              problem_for(row.multipole, trajectory.frequency(row.multipole.m, 0), radii, radii));
  const auto h = green.field(outer, 0, green.amplitude(outer, 0, source));
  const double tolerance = series ? 1e-10 : 1e-8;
  CHECK(std::abs(complex_lane(h.value[row.field - first], 0) - row.value) < tolerance);
  CHECK(std::abs(complex_lane(h.slope[row.field - first], 0) - row.outer_slope) < tolerance);
}

TEST_CASE(
    "the generated equations are the field equations, and the Green function has their jump") {
  std::mt19937 random(3);
  const auto solver = make_series_solver();
  for (int trial = 0; trial < 30; ++trial) {
    const Multipole multipole{2 + static_cast<int>(random() % 25), static_cast<int>(random() % 2)};
    const double omega =
        (trial % 2 == 0 ? 1 : -1) * std::pow(10, std::uniform_real_distribution(-9.0, 0.4)(random));
    CAPTURE(multipole.l, multipole.m, omega);
    const Parity parity = multipole.parity();
    const double step = 1e-4;
    const std::array radii{10 - step, 10.0, 10 + step};
    GreenFunction<Lanes> green;
    green.solve(*solver, problem_for(multipole, omega, radii, std::span(radii).subspan(1, 1)));
    BySide<WithSlope<Slots<Lanes>>> h{};
    for (const Side side : sides) {
      const Slots<Lanes> amplitude = green.amplitude(side, 0, some_source());
      h[side] = green.field(side, 1, amplitude);
      Slots<Lanes> curvature{};
      add_scaled(curvature, 0.5 / step, green.field(side, 2, amplitude).slope, parity);
      add_scaled(curvature, -0.5 / step, green.field(side, 0, amplitude).slope, parity);
      const Slots<Lanes> residual =
          RadialOperator(multipole, 10)(Lanes(omega), h[side].value, h[side].slope, curvature);
      CHECK(largest_in(residual, parity) < 1e-7 * largest_in(curvature, parity));
    }
    CHECK(relative_gap(h[outer].value, h[inner].value, parity) < 1e-11);
    add_scaled(h[inner].slope, 1 / (0.8 * 0.8), some_source(), parity);
    CHECK(relative_gap(h[outer].slope, h[inner].slope, parity) < 1e-11);
  }
}

TEST_CASE("the spectral solver recovers a manufactured solution from a source on the whole slice") {
  const Multipole multipole = GENERATE(Multipole{2, 2}, Multipole{3, 2});
  const Parity parity = multipole.parity();
  const double omega = 0.2;
  const auto rate = [](int i) { return std::complex(0.5 + 0.3 * i, 1.0 - 0.4 * i); };
  const auto exact = [&](double sigma) {  // exp(rate sigma), as fields h_i with slopes in r
    WithSlope<Slots<Lanes>> u{};
    for (int i = 0; i < slot_total; ++i) {
      u.value[i] = broadcast(std::exp(rate(i) * sigma));
      u.slope[i] = broadcast(rate(i)) * u.value[i];
    }
    return u;
  };
  // The source comes from the operator in r, by a route that shares nothing with the collocation.
  const auto source_at = [&](double sigma) {
    const auto h = [&](double r) {
      auto u = to_fields<Lanes>(parity, 1 - 2 / r, exact(2 / r));
      const Complex<Lanes> phase = unit_phase(Lanes(omega * (height(r) - height(2 / sigma))));
      for (int i = 0; i < slot_total; ++i) {
        u.slope[i] = phase * (Lanes(-2 / (r * r)) * u.slope[i] +
                              Lanes(omega * height_slope(r)) * times_i(u.value[i]));
        u.value[i] = phase * u.value[i];
      }
      return u;
    };
    const double r = 2 / sigma;
    const double step = 2e-3 * (1 - sigma);
    Slots<Lanes> curvature{};
    for (const auto& [offset, weight] : {std::pair{-2, 1}, {-1, -8}, {1, 8}, {2, -1}}) {
      add_scaled(curvature, weight / (12 * step), h(r + offset * step).slope, parity);
    }
    const auto rows = to_unknowns<Lanes>(
        parity, 1 / (1 - sigma),
        RadialOperator(multipole, r)(Lanes(omega), h(r).value, h(r).slope, curvature));
    Collocation::Unknowns value{};
    for (int i = 0; i < slot_count(parity); ++i)
      value[i] = complex_lane(rows[i], 0) / (sigma * sigma * (1 - sigma) / 2);
    return value;
  };
  // That route is 0/0 at the ends; the source is entire, so a polynomial through inner points
  // serves.
  const auto source = [&](double sigma) {
    constexpr int count = 14;
    const auto node = [](int j) { return 0.5 + 0.46 * std::cos(3.14159 * j / (count - 1)); };
    Collocation::Unknowns sum{};
    for (int j = 0; j < count; ++j) {
      double weight = 1;
      for (int n = 0; n < count; ++n)
        weight *= n == j ? 1 : (sigma - node(n)) / (node(j) - node(n));
      const Collocation::Unknowns value = source_at(node(j));
      for (int i = 0; i < slot_total; ++i) sum[i] += weight * value[i];
    }
    return sum;
  };
  const Collocation slice(multipole.l, parity, omega, Collocation::mesh(multipole.l, omega, {0.2}));
  const Collocation::Solution solution = slice.solve(source);
  for (const double sigma : {0.0, 0.03, 0.4, 0.77, 1.0}) {
    for (int i = 0; i < slot_count(parity); ++i) {
      CAPTURE(sigma, i);
      CHECK(std::abs(slice.evaluate(solution, sigma).value[i] - std::exp(rate(i) * sigma)) < 1e-5);
    }
  }
}

TEST_CASE("the series reaches the boundaries at any accuracy, with or without fields in the tube") {
  std::mt19937 random(8);
  const auto power_of_ten = [&](double least, double most) {
    return std::pow(10, std::uniform_real_distribution(least, most)(random));
  };
  const auto solver = make_series_solver();
  const std::array radii{10.0};
  const BySide<std::array<double, 1>> ends{{{0}, {1}}};
  for (int trial = 0; trial < 120; ++trial) {
    const Multipole multipole{2 + static_cast<int>(random() % 59), static_cast<int>(random() % 2)};
    const double omega = power_of_ten(-3, 0.7);
    const double accuracy = power_of_ten(-16, -4);
    CAPTURE(multipole.l, multipole.m, omega, accuracy);
    const Parity parity = multipole.parity();
    // The fields at the two boundaries, and the size of that at the source.
    const auto solve = [&](bool in_tube, const RadialAccuracy& wanted) {
      RadialProblem<Lanes> problem =
          problem_for(multipole, omega, std::span(radii).first(in_tube ? 1 : 0), radii);
      problem.probes = {ends[outer], ends[inner]};
      problem.accuracy = wanted;
      GreenFunction<Lanes> green;
      green.solve(*solver, problem);
      std::pair<BySide<Slots<Lanes>>, double> h{};
      for (const Side side : sides) {
        const Slots<Lanes> amplitude = green.amplitude(side, 0, some_source());
        h.first[side] = green.probes(side, amplitude)[0].value;
        if (in_tube) h.second = largest_in(green.field(side, 0, amplitude).value, parity);
      }
      return h;
    };
    const auto [exact, size] = solve(true, {.skip_barrier = false});
    auto rough = solve(trial % 2 == 0, {accuracy, accuracy, true}).first;
    for (const Side side : sides) {
      add_scaled(rough[side], -1, exact[side], parity);
      // The components of a tensor differ by l^2.
      CHECK(largest_in(rough[side], parity) <
            (accuracy + 1e-13) * multipole.eigenvalue() * (size + largest_in(exact[side], parity)));
    }
  }
}
