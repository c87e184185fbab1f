#pragma once

// The norm in which the errors of fields are given, and what it is measured against.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "harmonics/slots.hpp"
#include "source/point_mass.hpp"

namespace apsis {

/// The largest of the values and of r times the derivatives.
[[nodiscard]] inline double magnitude(const WithSlope<Fields>& h, double r) {
  double size = 0;
  for (int i = 0; i < field_total; ++i) {
    size = std::max({size, std::abs(h.value[i]), std::isinf(r) ? 0 : r * std::abs(h.slope[i])});
  }
  return size;
}

/// The largest jump of r dh/dr at the particle.
[[nodiscard]] inline double strength(const PointMass& mass) {
  constexpr int intervals = 8;
  double largest = 0;
  for (int j = 0; j <= intervals; ++j) {
    const Particle x = mass.trajectory().at_chi(std::numbers::pi * j / intervals);
    largest = std::max(largest, magnitude({{}, mass.jump(x)}, x.r));
  }
  return largest;
}

}  // namespace apsis
