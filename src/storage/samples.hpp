#pragma once

// The points of an orbit at which files, exports and reports give the force.

#include <numbers>
#include <vector>

#include "modes/limits.hpp"

namespace apsis {

/// Throws InputError for a count that a command does not take.
inline void require_samples(int samples) { limits::require_within("samples", samples, 1, 100'000); }

/// chi_j = 2 pi j / samples, from j = 0.
[[nodiscard]] inline std::vector<double> sample_angles(int samples) {
  std::vector<double> chi;
  for (int j = 0; j < samples; ++j) chi.push_back(2 * std::numbers::pi * j / samples);
  return chi;
}

}  // namespace apsis
