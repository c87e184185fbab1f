#pragma once

#include "harmonics/slots.hpp"

namespace apsis {

/// A mode h on slices of constant t is exp(-i omega K) h on the hyperboloidal ones.
[[nodiscard]] WithSlope<Fields> on_other_slice(const WithSlope<Fields>& mode, bool to_hyperboloidal,
                                               double omega, double r);

/// The largest of the values and of r times the derivatives.
[[nodiscard]] double magnitude(const WithSlope<Fields>& h, double r);

}  // namespace apsis
