#pragma once

#include "apsis/table.hpp"

namespace apsis {

/// The powers in p^a (1 - e^2)^b (p - 6 - 2e)^c (p - 6 + 2e)^d e^order, which is divided out before
/// interpolating: how a quantity behaves far from the hole, as e -> 1, near the separatrix and on
/// nearly circular orbits.
struct Scaling {
  double p = 0;
  double one_minus_e2 = 0;
  double gap = 0;
  double mirrored_gap = 0;
  int order = 0;

  /// Without the power of e.
  [[nodiscard]] Interpolated at(const Orbit& orbit) const;
};

inline constexpr Scaling energy_scaling{-5, 1.5};
inline constexpr Scaling momentum_scaling{-3.5, 1.5};
inline constexpr Scaling radial_action_scaling{-3.5, 0, 0, 0, 2};
inline constexpr Scaling p_rate_scaling{-1.75, 1.5, -0.5, -0.75};
inline constexpr Scaling e_rate_scaling{-2.5, 1.5, -0.5, -1, 1};
inline constexpr Scaling potential_scaling{-1, 1};

}  // namespace apsis
