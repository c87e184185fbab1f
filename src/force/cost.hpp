#pragma once

// What a job will cost, for progress reports and for sharing out orbits. No result depends on it.

#include "force/job.hpp"

namespace apsis {

/// The relative cost of one block.
[[nodiscard]] double block_cost(const Problem& problem, int l);

/// CPU seconds on one core of a 2 GHz AVX-512 Xeon, good to a factor of two. Takes microseconds.
[[nodiscard]] double estimated_seconds(const Problem& problem);

}  // namespace apsis
