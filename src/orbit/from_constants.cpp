#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <numbers>

#include "apsis/error.hpp"
#include "apsis/orbit.hpp"

namespace apsis {

// With x = 1/r - 1/r_c, measured from the stable circular orbit of the same L, a geodesic obeys
//
//   (dx/dphi)^2 = (E^2 - E_c^2) / L^2 - s x^2 + 2 x^3,    s = sqrt(1 - 12 / L^2).
//
// The barrier has the height s^3 / 27, and the trigonometric roots of the cubic give the turning
// points without cancellation.
Orbit orbit_from_constants(double energy, double angular_momentum) {
  const double l_squared = angular_momentum * angular_momentum;
  if (!(angular_momentum > 0 && l_squared > 12 && std::isfinite(l_squared))) {
    throw InputError(fmt::format(
        "L = {} is not allowed: a stable orbit needs a finite L above sqrt(12) = 3.4641, in units "
        "of M and per unit mass",
        angular_momentum));
  }
  if (!(energy < 1)) {
    throw InputError(
        fmt::format("E = {} is not allowed: a bound orbit needs E < 1, per unit mass", energy));
  }
  const double s = std::sqrt(1 - 12 / l_squared);
  const double u = 2 / (l_squared * (1 + s));  // 1 / r_c
  const double circular = (1 - 2 * u) / std::sqrt(1 - 3 * u);
  const double excess = energy - circular;
  if (std::abs(excess) <= 4 * std::numeric_limits<double>::epsilon()) return {.p = 1 / u, .e = 0};
  if (excess < 0) {
    throw InputError(fmt::format(
        "no orbit has E = {} and L = {}: the least energy for this L is {}, on the circular orbit "
        "p = {:.10g}, e = 0",
        energy, angular_momentum, circular, 1 / u));
  }
  const double barrier = l_squared * s * s * s / 27;
  const double height = excess * (energy + circular) / barrier;
  if (height >= 1) {
    throw InputError(
        fmt::format("the orbit with E = {} and L = {} plunges: with this L it needs E < {}", energy,
                    angular_momentum, std::sqrt(circular * circular + barrier)));
  }
  const double angle = std::asin(std::sqrt(height)) / 3;
  const double p = 1 / (u + s / 3 * std::pow(std::sin(angle), 2));
  return {.p = p, .e = p * s * std::sin(2 * angle) / (2 * std::numbers::sqrt3)};
}

}  // namespace apsis
