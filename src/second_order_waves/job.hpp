#pragma once

// The second-order losses as a kind of job, with the amplitudes if the problem asks for them. The
// two are separate jobs of second_order/attempts.hpp, whose blocks go out side by side.

#include <optional>

#include "apsis/second_order.hpp"
#include "job/job.hpp"

namespace apsis {

extern const JobKind second_order_wave_jobs;

/// `amplitudes` is their last l.
[[nodiscard]] Problem second_order_problem(const Orbit& orbit, const SecondOrderSettings& settings,
                                           std::optional<int> amplitudes);

}  // namespace apsis
