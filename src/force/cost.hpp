#pragma once

// What the force and the fluxes cost, in CPU seconds on the machine of docs/performance.md.

#include "job/job.hpp"

namespace apsis {

/// The user's choice; or the effective source wherever it costs less than three times the point
/// source and may meet the tolerance, and else the point source.
[[nodiscard]] Method chosen_method(const Problem& problem);

/// Of one (l, m) of the force.
[[nodiscard]] double force_block_seconds(const Problem& problem, Method method, int l, int m);
/// Of one l of the fluxes.
[[nodiscard]] double flux_block_seconds(const Problem& problem, int l);

/// Of the whole job, good to a factor of two.
[[nodiscard]] double force_seconds(const Problem& problem);
[[nodiscard]] double flux_seconds(const Problem& problem);

}  // namespace apsis
