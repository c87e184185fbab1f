// The error of a field must cover what a second solver, a tighter run or an identity shows.

#include <catch2/catch.hpp>
#include <cmath>
#include <cstdlib>
#include <random>

#include "apsis/field.hpp"
#include "harmonics/field_equations.hpp"
#include "support/gauss.hpp"

namespace apsis {
namespace {

using Rows = std::vector<Fields>;

/// The rows run through the radii again and again; each counts times `length(r)`.
double distance(const Rows& one, const Rows& other, const std::vector<double>& radii,
                const std::function<double(double)>& length) {
  double largest = 0;
  for (std::size_t n = 0; n < one.size(); ++n) {
    for (int i = 0; i < field_total; ++i) {
      largest =
          std::max(largest, length(radii[n % radii.size()]) * std::abs(one[n][i] - other[n][i]));
    }
  }
  return largest;
}

double unit(double /*r*/) { return 1; }
double finite_radius(double r) { return std::isinf(r) ? 0 : r; }

double distance(const FieldResult& one, const FieldResult& other) {
  const std::vector<double>& radii = one.request.radii;
  return std::max(
      distance(one.retarded.value, other.retarded.value, radii, unit),
      distance(one.retarded.derivative, other.retarded.derivative, radii, finite_radius));
}

Settings with(double tolerance, Solver solver = Solver::series) {
  Settings settings;
  settings.tolerance = tolerance;
  settings.solver = solver;
  settings.puncture_order = 0;  // which plays no part here
  return settings;
}

/// How many random cases each test takes.
int draws() {
  const char* const chosen = std::getenv("APSIS_DRAWS");
  return chosen == nullptr ? 10 : static_cast<int>(std::strtol(chosen, nullptr, 10));
}

/// The largest violation of the Lorenz condition, times r, by a mode on slices of constant t.
double lorenz_violation(const FieldResult& mode) {
  double largest = 0;
  for (std::size_t n = 0; n < mode.request.radii.size(); ++n) {
    FieldJet h{mode.retarded.value[n], mode.retarded.derivative[n]};
    for (int i = 0; i < field_total; ++i) h.dt[i] = std::complex(0.0, -mode.omega) * h.value[i];
    const double r = mode.request.radii[n];
    const auto conditions = gauge_conditions(mode.request.l, r, h);
    for (int i = 0; i < (mode.request.l == 0 ? 2 : 4); ++i)
      largest = std::max(largest, r * std::abs(conditions[i]));
  }
  return largest;
}

struct Draws {
  std::mt19937 random;

  double real(double from, double to) {
    return from + (to - from) * std::ldexp(static_cast<double>(random()), -32);
  }
  int whole(int least, int most) { return static_cast<int>(std::floor(real(least, most + 1))); }
  double logarithmic(double from, double to) { return from * std::pow(to / from, real(0, 1)); }
  Orbit orbit(double largest_e) {
    const double e = real(0, largest_e);
    return {6 + 2 * e + logarithmic(0.1, 60), e};
  }
  /// Inside, within and beyond the libration region.
  std::vector<double> radii(const Orbit& of) {
    const double periapsis = of.p / (1 + of.e);
    const double apoapsis = of.p / (1 - of.e);
    return {logarithmic(2.1, periapsis), logarithmic(periapsis, apoapsis),
            logarithmic(periapsis, apoapsis), logarithmic(apoapsis, 10 * apoapsis)};
  }
};

TEST_CASE("the dipole is smooth in p through its resonance, with either solver") {
  const Solver solver = GENERATE(Solver::series, Solver::spectral);
  const auto dipole = [&](double p) {
    return compute_field({p, 0.2}, {1, 1, -2, {}, {8}}, with(1e-6, solver));
  };
  const FieldResult on = dipole(8.03964);
  REQUIRE(std::abs(on.omega) < 1e-7);
  const auto beside = [&](double step) {
    return (dipole(8.03964 - step).retarded.value[0][h3] +
            dipole(8.03964 + step).retarded.value[0][h3]) /
           2.0;
  };
  CHECK(on.converged);
  CHECK(std::abs(on.retarded.value[0][h3] - (4.0 * beside(0.01) - beside(0.02)) / 3.0) < 1e-6);
  CHECK(std::abs(on.retarded.value[0][h3]) == Approx(0.647).margin(1e-3));
}

TEST_CASE("the two solvers agree on single frequencies within their errors") {
  std::vector<std::pair<Orbit, FieldRequest>> cases{{{8.05, 0.2}, {1, 1, -2, {}, {8}}},
                                                    {{100, 0.3}, {1, 1, -1, {}, {3, 100}}}};
  Draws draw{std::mt19937(1)};
  while (std::ssize(cases) < draws()) {
    const Orbit orbit = draw.orbit(0.7);
    const int l = draw.whole(0, 1) == 0 ? draw.whole(0, 2) : draw.whole(3, 12);
    cases.push_back(
        {orbit,
         {l, draw.whole(0, l), draw.whole(-4, 6), {}, draw.radii(orbit), draw.whole(0, 1) == 1}});
  }
  for (const auto& [orbit, request] : cases) {
    CAPTURE(orbit.p, orbit.e, request.l, request.m, request.k.value_or(0));
    const FieldResult series = compute_field(orbit, request, with(1e-6));
    const FieldResult spectral = compute_field(orbit, request, with(1e-6, Solver::spectral));
    CHECK(series.converged);
    CHECK(distance(series, spectral) <= series.error + spectral.error);
    if (!request.hyperboloidal) CHECK(lorenz_violation(series) <= 4 * series.error);  // four terms
  }
}

TEST_CASE("the error of a whole field covers its distance from a tighter one") {
  Draws draw{std::mt19937(GENERATE(range(0, draws())))};
  const Orbit orbit = draw.orbit(0.7);
  const int l = draw.whole(0, 1) == 0 ? draw.whole(0, 2) : draw.whole(3, 14);
  WholeFieldRequest request{l, {}, draw.radii(orbit), draw.whole(0, 1) == 1, l, {draw.whole(0, l)}};
  if (request.hyperboloidal)
    request.radii.insert(request.radii.end(), {2, l == 0 ? 1e6 : HUGE_VAL});
  for (int j = 0; j < 5; ++j)
    request.times.push_back(draw.real(-2, 2) * constants(orbit).radial_period);
  const double tolerance = draw.logarithmic(1e-8, 1e-3);
  CAPTURE(orbit.p, orbit.e, l, request.m[0], request.hyperboloidal, tolerance);

  const MultipoleField loose = compute_whole_field(orbit, request, with(tolerance)).modes.at(0);
  const MultipoleField tight = compute_whole_field(orbit, request, with(1e-11)).modes.at(0);
  const auto time_scale = [&](double r) { return std::min(r, orbit.p / (1 - orbit.e)); };
  const double allowed = loose.error + tight.error;
  CHECK(loose.converged);
  CHECK(distance(loose.value, tight.value, request.radii, unit) <= allowed);
  CHECK(distance(loose.derivative, tight.derivative, request.radii, finite_radius) <= allowed);
  CHECK(distance(loose.time_derivative, tight.time_derivative, request.radii, time_scale) <=
        allowed);
}

// The true Fourier mode has no extended solution and no smooth step. The field has a kink in t, so
// the integral is split where the particle passes.
TEST_CASE("in the libration region the whole field has the true Fourier modes") {
  const Orbit orbit{10, 0.6};
  constexpr int l = 20;
  constexpr int m = 18;
  constexpr int k = 25;
  const OrbitPoint crossing = point_at(orbit, 1.0);
  const FieldResult mode = compute_field(orbit, {l, m, k, {}, {crossing.r}}, with(1e-6));
  const std::array ends{-crossing.t, crossing.t, constants(orbit).radial_period - crossing.t};

  WholeFieldRequest request{l, {}, {crossing.r}, false, l, {m}};
  std::vector<double> weights;
  constexpr int panels = 16;
  for (std::size_t piece = 0; piece < 2; ++piece) {
    const double length = (ends[piece + 1] - ends[piece]) / panels;
    for (int panel = 0; panel < panels; ++panel) {
      const double start = ends[piece] + panel * length;
      for (const auto [t, weight] : gauss_rule(start, start + length)) {
        request.times.push_back(t);
        weights.push_back(weight / (ends[2] - ends[0]));
      }
    }
  }
  const MultipoleField field = compute_whole_field(orbit, request, with(1e-8)).modes.at(0);
  CHECK(field.converged);
  for (int i = 0; i < field_total; ++i) {
    std::complex<double> value;
    std::complex<double> rate;
    std::complex<double> slope;
    for (std::size_t j = 0; j < weights.size(); ++j) {
      const std::complex<double> kernel = std::polar(weights[j], mode.omega * request.times[j]);
      value += kernel * field.value[j][i];
      rate += kernel * field.time_derivative[j][i];
      slope += kernel * field.derivative[j][i];
    }
    const double allowed = (field.error + mode.error) / crossing.r;
    CHECK(std::abs(value - mode.retarded.value[0][i]) < allowed);
    CHECK(std::abs(rate - std::complex(0.0, -mode.omega) * mode.retarded.value[0][i]) < allowed);
    CHECK(std::abs(slope - mode.retarded.derivative[0][i]) < allowed);
  }
  CHECK(std::abs(mode.retarded.value[0][h7]) > 1e4 * field.error);
}

}  // namespace
}  // namespace apsis
