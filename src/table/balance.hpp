#pragma once

// From the losses of energy and angular momentum, by radiation or by the averaged dissipative
// force, to the rates of change of p and e.

#include <vector>

#include "apsis/force.hpp"
#include "apsis/second_order.hpp"

namespace apsis {

/// Leaves the loss of the radial action at 0, as do all functions here.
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

/// Averages dissipative forces that have one number of harmonics, at least 2, around their orbits.
class Averager {
 public:
  explicit Averager(std::size_t harmonics);

  /// <-f F^t / u^t> and <-r^2 F^phi / u^t>, with the F^t that makes F orthogonal to the velocity.
  [[nodiscard]] Losses losses(const Orbit& orbit, const ForceSeries& force) const;

  /// Changes the lowest harmonic of each component so that the force has these averages of dp/dt
  /// and de/dt. Returns the largest change of F^t, F^r or r F^phi.
  double impose(const Orbit& orbit, double p_rate, double e_rate, ForceSeries& force) const;

 private:
  struct Weights;
  [[nodiscard]] Weights weights(const Orbit& orbit) const;

  std::size_t harmonics_;
  std::vector<double> cosines_;  ///< cos(n chi) at points between the turning points; n is fastest
  std::vector<double> sines_;
};

}  // namespace apsis
