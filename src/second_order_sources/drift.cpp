#include "second_order_sources/drift.hpp"

#include <algorithm>
#include <cmath>

#include "second_order/sections.hpp"
#include "second_order_sources/plan.hpp"

namespace apsis::sources {
namespace {

// With y = e^2 and N = p - 3 - y, E^2 = ((p - 2)^2 - 4y) / (p N) and L^2 = p^2 / N. The rate of y
// is of order y, from fluxes of order one, so those need the more digits as e falls.
Drift adiabatic_drift(const Orbit& orbit, const Settings& settings, const Poll& poll) {
  const auto [p, e] = orbit;
  const double y = e * e;
  Settings finer;
  finer.tolerance = std::max(1e-13, 1e-3 * settings.tolerance * (e == 0 ? 1 : y));
  const FluxResult result = compute_flux(orbit, finer, poll);
  const OrbitConstants orbit_constants = constants(orbit);
  const auto logarithmic = [&](const Fluxes& flux) {  // the rates of ln E^2 and ln L^2
    return std::array{-2 * (flux.energy_infinity + flux.energy_horizon) / orbit_constants.energy,
                      -2 * (flux.angular_momentum_infinity + flux.angular_momentum_horizon) /
                          orbit_constants.angular_momentum};
  };
  const auto [energy, momentum] = logarithmic(result.flux);
  const auto [energy_error, momentum_error] = logarithmic(result.flux_error);

  const double over_n = 1 / (p - 3 - y);
  const double w = (p - 2) * (p - 2) - 4 * y;
  const double momentum_p = 2 / p - over_n;
  if (e == 0) return {momentum / momentum_p, 0, std::abs(momentum_error / momentum_p), 0};
  const double momentum_y = over_n;
  const double energy_p = 2 * (p - 2) / w - 1 / p - over_n;
  const double energy_y = over_n - 4 / w;
  const double jacobian = energy_p * momentum_y - energy_y * momentum_p;
  const auto spread = [&, a = energy_error, b = momentum_error](double of_a, double of_b) {
    return (std::abs(of_a * a) + std::abs(of_b * b)) / std::abs(jacobian);
  };
  return {(momentum_y * energy - energy_y * momentum) / jacobian,
          (energy_p * momentum - momentum_p * energy) / jacobian / (2 * e),
          spread(momentum_y, energy_y), spread(momentum_p, energy_p) / (2 * e)};
}

}  // namespace

void add_drift_block(const Orbit& orbit, Backlog& backlog) {
  backlog.add({.phase = drift_phase}, 1e-2 * harmonic_count(orbit, 0));
}

BlockData compute_drift_block(const Problem& problem, const Poll& poll) {
  BlockData data;
  second_order::append(data, adiabatic_drift(problem.orbit, problem.settings, poll));
  return data;
}

}  // namespace apsis::sources
