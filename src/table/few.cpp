#include "table/few.hpp"

#include <cmath>

#include "table/chebyshev_grid.hpp"

namespace apsis::few {
namespace {

/// So that all machines agree on the orbits, and a gap gives the same y at every e: FEW counts the
/// distinct values.
double rounded(double gap) { return std::round(1e12 * gap) / 1e12; }

}  // namespace

std::vector<Orbit> orbits() {
  std::vector<Orbit> all;
  for (int j = 0; j < 33; ++j) {
    for (int i = 0; i < 50; ++i) {
      all.push_back(orbit_at(rounded(3.93 * std::exp(0.05 * i) - 3.9), j / 40.0));
    }
  }
  return all;
}

std::array<double, 4> row(const Orbit& orbit, const Fluxes& flux) {
  const double e = orbit.e;
  const double e2 = e * e;
  const double x = std::pow(constants(orbit).azimuthal_frequency, 2.0 / 3);
  const double energy_pn =
      (96 + 292 * e2 + 37 * e2 * e2) * std::pow(x, 5) / (15 * std::pow(1 - e2, 3.5));
  const double momentum_pn = 4 * (8 + 7 * e2) * std::pow(x, 3.5) / (5 * std::pow(1 - e2, 2));
  const double energy = flux.energy_infinity + flux.energy_horizon;
  const double momentum = flux.angular_momentum_infinity + flux.angular_momentum_horizon;
  return {std::log(rounded(gap_of(orbit)) + 3.9), e, (energy - energy_pn) / std::pow(x, 6),
          (momentum - momentum_pn) / std::pow(x, 4.5)};
}

}  // namespace apsis::few
