#pragma once

#include "force/block_result.hpp"
#include "force/orbit_context.hpp"
#include "force/retarded_batch.hpp"

namespace apsis {

/// Adds the fluxes and amplitudes of the solved lanes of a batch to the result. Returns the flux of
/// each in units of the plan's cut.
Lanes add_radiation(const Multipole& multipole, const Batch& batch, const Lanes& solved,
                    const RetardedBatch& retarded, const OrbitContext& context,
                    BlockResult& result);

/// The fluxes of one l, over all the m that matter.
[[nodiscard]] BlockResult solve_fluxes(OrbitContext& context, int l, RetardedBatch& workspace,
                                       const Poll& poll = {});

}  // namespace apsis
