#pragma once

// The second-order sources as a kind of job, which ends with a SourceResult.

#include "apsis/second_order_field.hpp"
#include "job/job.hpp"

namespace apsis {

/// Half the last l of h1, which must go well beyond the l of a source.
inline constexpr int largest_source_l = 30;

extern const JobKind source_jobs;

[[nodiscard]] Problem source_problem(const Orbit& orbit, const SourceRequest& request,
                                     const Settings& settings);

}  // namespace apsis
