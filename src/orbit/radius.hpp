#pragma once

#include <cmath>

#include "apsis/orbit.hpp"

namespace apsis {

[[nodiscard]] inline double radius_at(const Orbit& orbit, double chi) {
  return orbit.p / (1 + orbit.e * std::cos(chi));
}

}  // namespace apsis
