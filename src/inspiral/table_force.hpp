#pragma once

#include <memory>

#include "apsis/force_model.hpp"

namespace apsis::inspiral {

/// For the force of a table, a version that is much faster when asked about millions of nearby
/// orbits, and serves one thread. For any other model, null.
[[nodiscard]] std::unique_ptr<ForceModel> tiled_force(const ForceModel& model);

}  // namespace apsis::inspiral
