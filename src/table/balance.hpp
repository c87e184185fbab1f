#pragma once

// The losses of energy and angular momentum to a dissipative force, averaged over the orbit.

#include <vector>

#include "force/balance_laws.hpp"

namespace apsis {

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
