#pragma once

#include <vector>

#include "force/block_result.hpp"
#include "force/orbit_context.hpp"
#include "modes/sweep.hpp"

namespace apsis {

/// One (l, m), summed over k.
struct MultipoleSolution : BlockResult {
  /// At each sample round the orbit, times exp(i m phi_p). The retarded field's derivatives are the
  /// average of the two sides.
  std::vector<FieldJet> residual_fields;
  std::vector<FieldJet> retarded_fields;
};

/// The residual field at the particle, its force and the fluxes, by the method of the plan.
[[nodiscard]] MultipoleSolution solve_multipole(OrbitContext& context, const Multipole& multipole,
                                                Sweeper& sweeper, const Poll& poll = {});

}  // namespace apsis
