#pragma once

// How far towards null infinity a solver has to go. `digits` is the natural logarithm of one over
// the rounding error.

#include <cmath>

namespace apsis {

/// Below this sigma the asymptotic series at null infinity reaches rounding: its smallest term is
/// about exp(-2 omega r) times a few powers of omega r, and its largest exp(l(l+1) / (2 omega r)).
[[nodiscard]] inline double wave_zone(int l, double omega, double digits) {
  return 2 * std::abs(omega) / (0.5 * digits + 9 + l * (l + 1.0) / 8);
}

/// Under the centrifugal barrier, wrong data die as the power 2l - 3 of the ratio of radii. Returns
/// the sigma from which they have died by `sigma`, or zero if the barrier is too thin.
[[nodiscard]] inline double barrier_start(int l, double omega, double sigma, double digits) {
  if (l < 2) return 0;
  const double start = sigma * std::exp(-(digits + 1 + 0.13 * l) / (2 * l - 3));
  return 2 * std::abs(omega) / start < 0.5 * l ? start : 0;
}

}  // namespace apsis
