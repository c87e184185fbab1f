#pragma once

// How far towards null infinity a solver has to go. `digits` is the natural logarithm of one over
// the rounding error.

#include <algorithm>
#include <cmath>

namespace apsis {

/// Below this sigma the asymptotic series at null infinity gives so many digits, if it may cancel
/// to exp(`spare`). With z = omega r, its largest term is exp(l(l+1) / 2z), and its smallest that
/// times exp(-2z) and a few powers of z, for which we allow 14 more digits.
[[nodiscard]] inline double wave_zone(int l, double omega, double digits, double spare) {
  const double eigenvalue = l * (l + 1.0);
  const double depth = digits + 14;
  const double converges = (depth + std::sqrt(depth * depth + 4 * eigenvalue)) / 4;
  return 2 * std::abs(omega) / std::max(converges, eigenvalue / (2 * spare));
}

/// Under the centrifugal barrier, wrong data die as the power 2l - 3 of the ratio of radii. Returns
/// the sigma from which they have died by `sigma`, or zero if the barrier is too thin.
[[nodiscard]] inline double barrier_start(int l, double omega, double sigma, double digits) {
  if (l < 2) return 0;
  const double start = sigma * std::exp(-(digits + 1 + 0.13 * l) / (2 * l - 3));
  return 2 * std::abs(omega) / start < 0.5 * l ? start : 0;
}

}  // namespace apsis
