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

/// A lower bound on the natural logarithm of what a solution grows by under the barrier, between
/// two radii and in either direction. It takes the WKB rate sqrt((l - 2)^2 - (omega r)^2 / f), per
/// unit of acosh(r - 1), where that is least, and stops well short of the turning point.
[[nodiscard]] inline double barrier_depth(int l, double omega, double near, double far) {
  const double power = l - 2;
  far = std::min(far, 0.6 * power / (std::abs(omega) + 1e-300));
  if (far <= near) return 0;
  const auto reach = [](double r) { return r * r * r / (r - 2); };
  const double rate2 = power * power - omega * omega * std::max(reach(near), reach(far));
  return std::sqrt(std::max(rate2, 0.0)) * (std::acosh(far - 1) - std::acosh(near - 1));
}

}  // namespace apsis
