#pragma once

// The retarded field of one (l, m) in the time domain, anywhere, the libration region included.

#include <span>
#include <vector>

#include "modes/sweep.hpp"

namespace apsis {

struct WholeFieldPoints {
  Multipole multipole;
  std::span<const double> times;
  std::span<const double> radii;  ///< in any order; 2 and infinity need hyperboloidal slices
  /// The times are then t - K(r), and the derivatives in r are along those slices.
  bool hyperboloidal = false;
  double accuracy = 0;  ///< relative to the field at the particle; zero for all that can be had
};

struct WholeField {
  /// By [radius][time]. On the particle itself the derivatives are those from inside.
  std::vector<FieldJet> jets;
  /// Of each h_i, of r dh_i/dr, and of min(r, r_max) dh_i/dt. It is measured by what the sum does
  /// not impose: the Lorenz condition everywhere, and the jump at the particle.
  double error = 0;
  SweepSummary summary;
};

/// Solves each frequency once, for all the times and radii.
[[nodiscard]] WholeField whole_field(Sweeper& sweeper, OrbitSampling& sampling,
                                     const WholeFieldPoints& request, const Poll& poll = {});

}  // namespace apsis
