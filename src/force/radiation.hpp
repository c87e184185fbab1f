#pragma once

#include "force/block_result.hpp"
#include "force/orbit_context.hpp"
#include "modes/sweep.hpp"

namespace apsis {

/// Null infinity and the horizon: the first two points of any sweep that radiates.
[[nodiscard]] std::vector<FieldPoint> boundary_points();

/// Adds the fluxes and amplitudes of a batch to the result. Returns the flux of each lane in units
/// of the plan's cut.
Lanes add_radiation(const Multipole& multipole, const ModeBatch& batch, const OrbitContext& context,
                    BlockResult& result);

/// The fluxes of one l, over all the m that matter.
[[nodiscard]] BlockResult solve_fluxes(OrbitContext& context, int l, Sweeper& sweeper,
                                       const Poll& poll = {});

}  // namespace apsis
