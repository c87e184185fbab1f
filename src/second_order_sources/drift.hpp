#pragma once

// The slow motion of the orbit, which is one block of a job.

#include "second_order_sources/backlog.hpp"

namespace apsis::sources {

/// The adiabatic rates of p and e, over eps, with their errors.
struct Drift {
  double p = 0;
  double e = 0;
  double p_error = 0;
  double e_error = 0;
};

/// It follows the phases of the quadratic source.
inline constexpr int drift_phase = 4;

void add_drift_block(const Orbit& orbit, Backlog& backlog);

/// The Drift, from the fluxes, well enough for sources of the problem's tolerance.
[[nodiscard]] BlockData compute_drift_block(const Problem& problem, const Poll& poll);

}  // namespace apsis::sources
