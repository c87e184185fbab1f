#include "table/few.hpp"

#include <cmath>

#include "table/chebyshev_grid.hpp"

namespace apsis::few {

std::vector<Orbit> orbits() {
  std::vector<Orbit> all;
  for (int j = 0; j < 33; ++j) {
    for (int i = 0; i < 50; ++i) {
      // Rounded, so that all machines agree on the orbit.
      const double gap = std::round(1e12 * (3.93 * std::exp(0.05 * i) - 3.9)) / 1e12;
      all.push_back(orbit_at(gap, j / 40.0));
    }
  }
  return all;
}

std::array<double, 4> row(const Orbit& orbit, const Fluxes& flux) {
  const auto [p, e] = orbit;
  const double e2 = e * e;
  const double x = std::pow(constants(orbit).azimuthal_frequency, 2.0 / 3);
  const double energy_pn =
      (96 + 292 * e2 + 37 * e2 * e2) * std::pow(x, 5) / (15 * std::pow(1 - e2, 3.5));
  const double momentum_pn = 4 * (8 + 7 * e2) * std::pow(x, 3.5) / (5 * std::pow(1 - e2, 2));
  const double energy = flux.energy_infinity + flux.energy_horizon;
  const double momentum = flux.angular_momentum_infinity + flux.angular_momentum_horizon;
  return {std::log(p - 2 * e - 2.1), e, (energy - energy_pn) / std::pow(x, 6),
          (momentum - momentum_pn) / std::pow(x, 4.5)};
}

}  // namespace apsis::few
