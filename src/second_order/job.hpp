#pragma once

// The second-order losses as a kind of job. Its first phase has a block for each (l, m) of the
// first-order field. Its second has one for each panel outside the tube and each instant within it,
// whose input is that part of every mode.

#include "apsis/second_order.hpp"
#include "job/job.hpp"

namespace apsis {

/// A block's numbers lie at the places of its Layout, so a change of those takes a new format.
extern const JobKind second_order_jobs;

[[nodiscard]] Problem second_order_problem(const Orbit& orbit, const SecondOrderSettings& settings);

}  // namespace apsis
