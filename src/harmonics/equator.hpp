#pragma once

#include "harmonics/fields.hpp"

namespace apsis {

/// Y_lm and its derivative in theta at theta = pi/2, phi = 0. By parity one of the two is zero.
struct EquatorialHarmonic {
  double value = 0;
  double dtheta = 0;

  explicit EquatorialHarmonic(const Multipole& multipole);

  /// The one that is not zero.
  [[nodiscard]] double amplitude() const { return value + dtheta; }
};

}  // namespace apsis
