// The table that comes with Apsis, as the force of inspirals. CTest runs these by their tag.

#include "inspiral/circuit.hpp"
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

TEST_CASE("a table's force does not alias, however it is wrapped", "[.default-table]") {
  const auto model = table_force(shipped_table());
  CustomForce wrapped;
  wrapped.first = [&](const OrbitState& state) { return model->first_order(state); };
  for (const Orbit& orbit : {Orbit{8.17, 0.11}, Orbit{7, 0.05}, Orbit{12, 0.3}, Orbit{30, 0.6}}) {
    CAPTURE(orbit.p, orbit.e);
    // The mean over so many points that no harmonic of the table can pass for it.
    inspiral::CircuitSampler sampler(*model);
    const inspiral::Circuit& fine = sampler.sample(orbit, 1024);
    CHECK(adiabatic_rates(wrapped, orbit).p == Approx(fine.average(fine.G_p)).epsilon(1e-11));

    const auto [conservative, dissipative] = shipped_table().series(orbit);
    const double whole = conservative.value.r(1) + dissipative.value.r(1);
    const OrbitState state{orbit.p, orbit.e, orbit.e * std::cos(1), orbit.e * std::sin(1)};
    CHECK(model->first_order(state).r == Approx(whole).epsilon(1e-6));
  }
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
