#pragma once

// The Detweiler-Whiting singular field, to any order in the distance from the particle.
//
// Summed over l and m, the fields h_i become functions on the sphere: four scalars, the vectors
// h4 - i h8 and h5 - i h9 of spin weight 1, and the tensor h7 - i h10 of spin weight 2. They obey
// the equations of harmonics/field_equations.hpp with eth operators for the eigenvalues. Starting
// from the boosted Coulomb field, each order is a flat Poisson problem, and has just one solution
// that is odd in rho: the homogeneous ones, which belong to the regular field, are even.

#include <array>
#include <span>

#include "apsis/force.hpp"
#include "harmonics/fields.hpp"
#include "puncture/local_frame.hpp"

namespace apsis {

struct SingularField {
  /// The expansion through distance^order (the leading term is distance^-1), one instant per lane.
  SingularField(const Trajectory& trajectory, std::span<const Particle> instants, int order,
                const Poll& poll = {});

  WorldlineJets worldline;
  LocalFrame frame;
  std::array<LocalSeries, slot_total> fields;
};

}  // namespace apsis
