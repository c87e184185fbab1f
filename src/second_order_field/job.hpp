#pragma once

// The second-order field as a kind of job, which ends with a SecondOrderFieldResult.

#include "apsis/second_order_field.hpp"
#include "job/job.hpp"

namespace apsis {

/// The sums at the particle need h1 to about 20 beyond twice this.
inline constexpr int largest_second_order_l = 12;

extern const JobKind second_order_field_jobs;

[[nodiscard]] Problem second_order_field_problem(const Orbit& orbit, const SourceRequest& request,
                                                 const Settings& settings);

}  // namespace apsis
