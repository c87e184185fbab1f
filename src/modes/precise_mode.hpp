#pragma once

// One mode of the point mass in extended precision, orbit and source included.

#include <span>
#include <vector>

#include "apsis/orbit.hpp"
#include "modes/point_layout.hpp"

namespace apsis {

/// One mode at each place of a layout, with the whole orbit in place of a share.
using PlaceFields = std::vector<WithSlope<Fields>>;

enum class Precision { extended, quadruple };

/// The unit of rounding. Quadruple precision is done in software, and is thirty times slower.
[[nodiscard]] double epsilon(Precision precision);

/// For l + m even, on the orbit (p + shift, e).
[[nodiscard]] PlaceFields precise_mode(Precision precision, const Orbit& orbit, double shift,
                                       const Multipole& multipole, int k,
                                       const PointLayout& layout);

}  // namespace apsis
