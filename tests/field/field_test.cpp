#include "apsis/field.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>

#include "apsis/error.hpp"
#include "harmonics/fields.hpp"
#include "radial/unknowns.hpp"

using namespace apsis;

namespace {

constexpr Orbit orbit{10, 0.3};

FieldResult mode(int l, int m, int k, std::vector<double> radii, bool hyperboloidal = false) {
  return compute_field(orbit, {l, m, k, {}, std::move(radii), hyperboloidal});
}

}  // namespace

// At chi = pi/4, times exp(i m phi), from an unpublished independent calculation good to 1e-10.
TEST_CASE("at the particle the field is the known one, and only the residual is smooth") {
  struct Row {
    int l;
    int m;
    Field field;
    std::complex<double> value;
    std::complex<double> mean_slope;
  };
  const Row row = GENERATE(
      Row{0, 0, h3, 1.68254830049e+01, 4.02847581123e-01},
      Row{1, 0, h8, -7.57906626065, -4.56894719573e-01},
      Row{1, 1, h4, {1.55636586931, -4.56954892678}, {2.16240237705e-01, -6.30751916306e-01}},
      Row{2, 2, h1, {3.27909244988, -3.24039082342e-01}, {3.50723337269e-01, -2.62490315795e-02}});
  CAPTURE(row.l, row.m);
  const OrbitPoint x = point_at(orbit, std::numbers::pi / 4);
  Settings settings;
  settings.tolerance = 1e-8;
  const FieldResult result =
      compute_field(orbit, {row.l, row.m, {}, x.t, {x.r - 1e-10, x.r + 1e-10}}, settings);
  const auto turn = std::polar(1.0, row.m * x.phi);
  const auto& slope = result.retarded.derivative;
  CHECK(result.converged);
  CHECK(std::abs(turn * result.retarded.value[1][row.field] - row.value) < result.error + 1e-9);
  CHECK(std::abs(turn * (slope[0][row.field] + slope[1][row.field]) / 2.0 - row.mean_slope) <
        result.error + 1e-9);
  CHECK(std::abs(slope[0][row.field] - slope[1][row.field]) > 0.5);
  CHECK(std::abs(result.residual.derivative[0][row.field] -
                 result.residual.derivative[1][row.field]) < 1e-7);
}

TEST_CASE("derivatives are those of the values, on both kinds of slice") {
  const bool hyperboloidal = GENERATE(false, true);
  const int kind = GENERATE(0, 1, 2);
  const double step = 1e-4;
  FieldRequest request{kind == 2 ? 0 : 2, kind == 2 ? 0 : 2, kind == 0 ? 1 : 0, {}, {},
                       hyperboloidal};
  if (kind == 1) request = {3, 2, {}, 50.0, {}, hyperboloidal};
  for (const double r : {2.5, 7.5, 9.0, 13.0, 40.0, 900.0})
    request.radii.insert(request.radii.end(), {r - step, r, r + step});
  const FieldResult result = compute_field(orbit, request);
  for (const FieldProfile* profile : {&result.retarded, &result.puncture}) {
    for (std::size_t n = 1; n < request.radii.size(); n += 3) {
      for (int i = 0; i < field_total; ++i) {
        CAPTURE(hyperboloidal, kind, request.radii[n], i);
        CHECK(std::abs((profile->value[n + 1][i] - profile->value[n - 1][i]) / (2 * step) -
                       profile->derivative[n][i]) < 1e-6);
      }
    }
  }
}

TEST_CASE(
    "the two slices differ by the height function, and null infinity has the Teukolsky flux") {
  const FieldResult flat = mode(2, 2, 1, {3, 11, 50});
  const FieldResult curved = mode(2, 2, 1, {3, 11, 50, 2, INFINITY}, true);
  for (std::size_t n = 0; n < 3; ++n) {
    const auto phase = std::polar(1.0, flat.omega * height(flat.request.radii[n]));
    CHECK(std::abs(flat.residual.value[n][h1] - phase * curved.residual.value[n][h1]) < 1e-12);
  }
  const double flux =
      std::norm(curved.omega * curved.retarded.value[4][h7]) / (64 * std::numbers::pi * 24);
  CHECK(std::abs(flux / 1.24901725680653e-05 - 1) < 1e-11);  // pybhpt 0.9.11
  CHECK(std::abs(curved.retarded.value[3][h2] - curved.retarded.value[3][h1]) <
        1e-13);  // regularity
}

TEST_CASE("impossible requests are refused") {
  CHECK_THROWS_AS(mode(2, 3, 0, {10}), InputError);
  CHECK_THROWS_AS(mode(2, 2, 0, {1.9}), InputError);
  CHECK_THROWS_AS(mode(2, 2, 0, {INFINITY}), InputError);
  CHECK_THROWS_AS(mode(2, 2, 100000, {10}), InputError);
  CHECK_THROWS_AS(mode(0, 0, 0, {INFINITY}, true), InputError);
}
