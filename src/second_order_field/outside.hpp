#pragma once

// The part of one mode of h2 that the panels give, by collocation on the whole slice.

#include "second_order_field/homogeneous.hpp"
#include "second_order_sources/quadratic.hpp"

namespace apsis::second_order_field {

/// Of the largest u_i, and of the largest du_i/dr.
using Errors = WithSlope<double>;

struct OutsidePart {
  RadialFields field{};
  Errors error{};
  double of_source = 0;  ///< the share in error.value that a better source would remove
};

/// By radius of the request, from the mode's source at each site of the plan. The field of the
/// tube's pairings completes it: it includes what must be taken out of those.
[[nodiscard]] std::vector<OutsidePart> outside_part(const Plan& plan, const Mode& mode,
                                                    std::span<const sources::QuadraticMode> sites,
                                                    const Poll& poll);

}  // namespace apsis::second_order_field
