#pragma once

#include <cmath>

#include "apsis/force.hpp"

namespace apsis {

/// A rate of change of p or e as energy * Edot + angular_momentum * Ldot, where Edot and Ldot are
/// the fluxes that the orbit loses.
struct BalanceLaw {
  double energy = 0;
  double angular_momentum = 0;

  [[nodiscard]] double rate(const Fluxes& flux) const {
    return energy * (flux.energy_infinity + flux.energy_horizon) +
           angular_momentum * (flux.angular_momentum_infinity + flux.angular_momentum_horizon);
  }
  [[nodiscard]] double error(const Fluxes& flux_error) const {
    return BalanceLaw{std::abs(energy), std::abs(angular_momentum)}.rate(flux_error);
  }
};

/// The inverse of d(E, L)/d(p, e). The two terms of de/dt cancel to order e^2, and at e = 0 it is
/// 0.
struct BalanceLaws {
  BalanceLaw p;
  BalanceLaw e;
};

[[nodiscard]] inline BalanceLaws balance_laws(const Orbit& orbit) {
  const auto [p, e] = orbit;
  const double e2 = e * e;
  const double common = std::sqrt(p - 3 - e2) / ((p - 6 - 2 * e) * (p - 6 + 2 * e));
  const double root = p * std::sqrt(p * ((p - 2) * (p - 2) - 4 * e2));
  const double over_e = e > 0 ? common / (p * e) : 0;
  return {
      .p = {2 * common * root, -2 * common * (p - 4) * (p - 4)},
      .e = {-over_e * root * (p - 6 - 2 * e2), over_e * (1 - e2) * ((p - 2) * (p - 6) + 4 * e2)}};
}

}  // namespace apsis
