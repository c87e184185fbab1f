#pragma once

// One mode of the point mass in extended precision, orbit and source included.

#include <span>
#include <vector>

#include "apsis/orbit.hpp"
#include "harmonics/slots.hpp"

namespace apsis {

/// The retarded solutions outside and inside the orbit, extended to each of some radii.
using ExtendedFields = std::vector<BySide<WithSlope<Fields>>>;

enum class Precision { extended, quadruple };

/// The unit of rounding. Quadruple precision is done in software, and is thirty times slower.
[[nodiscard]] double epsilon(Precision precision);

/// For l + m even, at ascending radii near the orbit, on the orbit (p + shift, e).
[[nodiscard]] ExtendedFields precise_mode(Precision precision, const Orbit& orbit, double shift,
                                          const Multipole& multipole, int k,
                                          std::span<const double> radii);

}  // namespace apsis
