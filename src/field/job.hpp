#pragma once

// Fields as a kind of job. A block is one (l, m), or for single frequencies one (l, m, k).

#include "field/request.hpp"
#include "job/job.hpp"

namespace apsis {

extern const JobKind field_jobs;

/// Its job ends with a std::vector<FieldResult>, by multipole and then by harmonic or time.
[[nodiscard]] Problem field_problem(const Orbit& orbit, const FieldSelection& selection,
                                    const Settings& settings);
/// Its job ends with a WholeFieldResult.
[[nodiscard]] Problem field_problem(const Orbit& orbit, const WholeFieldRequest& request,
                                    const Settings& settings);

}  // namespace apsis
