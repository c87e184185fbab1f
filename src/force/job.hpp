#pragma once

// The force and the fluxes as kinds of job. A block of the force is one (l, m), and a block of the
// fluxes one l. Both end with a ForceResult, of which the fluxes fill only the FluxResult base.

#include "job/job.hpp"

namespace apsis {

/// A change to the layout of a block, or to the samples or puncture that its Plan picks, takes a
/// new `block_format`.
extern const JobKind force_jobs;
extern const JobKind flux_jobs;

}  // namespace apsis
