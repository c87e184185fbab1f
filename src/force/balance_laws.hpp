#pragma once

// From the losses of energy and angular momentum to the rates of change of p and e.

#include "apsis/force.hpp"
#include "apsis/second_order.hpp"

namespace apsis {

/// Leaves the loss of the radial action at 0.
[[nodiscard]] inline Losses total(const Fluxes& flux) {
  return {flux.energy_infinity + flux.energy_horizon,
          flux.angular_momentum_infinity + flux.angular_momentum_horizon};
}

/// dp/dt or de/dt, as the sum of these factors times the losses.
struct BalanceLaw {
  double energy = 0;
  double angular_momentum = 0;

  [[nodiscard]] double rate(const Losses& lost) const;
  [[nodiscard]] double error(const Losses& error) const;
};

struct BalanceLaws {
  BalanceLaw p;
  BalanceLaw e;
};

/// The inverse of d(E, L)/d(p, e). The terms of de/dt cancel to order e^2; at e = 0 both are 0.
[[nodiscard]] BalanceLaws balance_laws(const Orbit& orbit);

}  // namespace apsis
