#pragma once

#include <memory>

#include "radial/green_function.hpp"

namespace apsis {

/// Taylor steps by recurrence, eight frequencies at a time. The radii of a problem must ascend.
[[nodiscard]] std::unique_ptr<RadialSolver<Lanes>> make_series_solver();

}  // namespace apsis
