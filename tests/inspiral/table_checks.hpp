#pragma once

// What must hold with any table, synthetic or real.

#include <random>

#include "apsis/table.hpp"
#include "inspiral/models.hpp"
#include "table/chebyshev_grid.hpp"

namespace apsis::test {

/// The rates from the averaged force against those from the fluxes, at random orbits.
inline void check_rates_against_fluxes(const Table& table, double accuracy) {
  const auto model = table_force(table);
  const TableDomain& domain = table.domain();
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 40; ++trial) {
    const double gap =
        domain.smallest_gap * std::pow(domain.largest_gap / domain.smallest_gap, uniform(random));
    const double share = trial < 2 ? 1e-7 * trial : uniform(random);
    const Orbit orbit = orbit_at(gap, std::lerp(domain.smallest_e, domain.largest_e, share));
    CAPTURE(orbit.p, orbit.e);
    const AdiabaticRates from_force = adiabatic_rates(*model, orbit);
    const AveragedRates from_fluxes = table.rates(orbit);
    CHECK(from_force.p == Approx(from_fluxes.p.value).epsilon(accuracy));
    // de/dT passes through zero, so it is measured against the pace of the whole inspiral.
    CHECK(std::abs(from_force.e - from_fluxes.e.value) <= accuracy * std::abs(from_force.p));
  }
}

}  // namespace apsis::test
