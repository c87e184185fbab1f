// The table that comes with Apsis, as the force of inspirals. CTest runs these by their tag.

#include "inspiral/table_checks.hpp"
#include "table/comparison.hpp"

namespace apsis::test {
namespace {

const Table& shipped_table() {
  static const Table table(default_table_path());
  return table;
}

}  // namespace

TEST_CASE("the default table meets a direct run where it is worst, beside a resonance",
          "[.default-table]") {
  const Orbit orbit{8.17, 0.11};
  Settings settings;
  settings.tolerance = 3e-7;
  ForceResult direct = compute_force(orbit, settings);
  settings.tolerance = 1e-11;
  static_cast<FluxResult&>(direct) = compute_flux(orbit, settings);
  const Comparison found = compare(shipped_table(), direct);
  for (const Difference& part : {found.conservative, found.dissipative}) {
    CHECK(part.found < 1e-5);
    CHECK(part.covered());
    CHECK(part.estimate < 1e-4);
  }
  CHECK(std::max({found.p_rate.found, found.e_rate.found, found.e_rate_of_force}) < 1e-7);
}

TEST_CASE("with the default table, the 0PA rates are those of its fluxes", "[.default-table]") {
  check_rates_against_fluxes(shipped_table(), 1e-7);
}

TEST_CASE("with the default table, 1PA errors fall as they should", "[.default-table]") {
  const auto model = table_force(shipped_table());
  check_post_adiabatic_scaling(*model, {{12, 0.4}}, 4e-4, 40);
  const Differences circular = expansion_errors(*model, {{10, 0}}, 1e-3, 30);
  CHECK(circular.over_estimates < 1);
}

TEST_CASE("with the default table, the periastron advance is the post-Newtonian one",
          "[.default-table]") {
  // This fixes the sign of alpha: without the conversion of time rho is off by 4 x^2 = 6.4e-3.
  // The post-Newtonian terms left out, of order x^4 ln x, are about 1e-3.
  const double x = 1.0 / 25;
  const double pi = std::numbers::pi;
  const double expected = 14 * x * x + (397.0 / 2 - 123 * pi * pi / 16) * x * x * x;
  CHECK(precession_shift(*table_force(shipped_table()), 25, 1) == Approx(expected).margin(1.5e-3));
}

TEST_CASE("the default table carries a whole inspiral to its inner edge", "[.default-table]") {
  const Inspiral run = evolve(*table_force(shipped_table()), {{20, 0.6}}, 1e-6, post_adiabatic);
  CHECK(run.converged);
  CHECK(gap_of({run.end.p, run.end.e}) < 0.12);
  CHECK(run.force_error < 1e-4);
}

}  // namespace apsis::test
