#pragma once

// What a job will cost, for progress reports and for sharing out orbits. No result depends on it.
// estimated_seconds, which callers outside this folder need, is declared in job.hpp.

#include "force/job.hpp"

namespace apsis {

/// The relative cost of one block.
[[nodiscard]] double block_cost(const Problem& problem, int l);

}  // namespace apsis
