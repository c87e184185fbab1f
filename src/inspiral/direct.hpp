#pragma once

#include <span>

#include "apsis/inspiral.hpp"
#include "inspiral/notes.hpp"

namespace apsis::inspiral {

/// Integrates the osculating equations for the start, mass ratio and settings in `inspiral`, up
/// to the time `until` or an obstacle, and fills in the points at `times` and how it ended.
[[nodiscard]] ForceDoubt integrate_directly(Inspiral& inspiral, const ForceModel& model,
                                            std::span<const double> times, double until,
                                            const Poll& poll);

}  // namespace apsis::inspiral
