#pragma once

// The second-order losses as a kind of job. attempts.hpp says what its blocks are.

#include "apsis/second_order.hpp"
#include "job/job.hpp"

namespace apsis {

/// A block's numbers lie at the places of its Layout, so a change of those takes a new format. It
/// covers the blocks of the amplitudes and of the field too.
inline constexpr int second_order_block_format = 2;

extern const JobKind second_order_jobs;

[[nodiscard]] Problem second_order_problem(const Orbit& orbit, const SecondOrderSettings& settings);

}  // namespace apsis
