#pragma once

#include <map>

#include "force/block_result.hpp"
#include "modes/sweep.hpp"

namespace apsis {

/// Null infinity and the horizon, which must be the first two points of a sweep for fluxes.
[[nodiscard]] std::vector<FieldPoint> boundary_points();

/// The fluxes of one (l, m) and its partner -m, gathered from a sweep, with their errors.
class FluxSpectrum {
 public:
  FluxSpectrum(const Trajectory& trajectory, const Multipole& multipole, bool keep_modes);

  /// Returns the largest flux of each lane, in units of the cut.
  Lanes add(const ModeBatch& batch, const Fluxes& cut);

  /// The errors cover the harmonics left out, as the ends of the spectrum show them, and the
  /// accuracy to which each was solved. A sweep that ended by the fluxes has its own estimate of
  /// the `tail`, in units of the cut, and the smaller counts.
  [[nodiscard]] BlockResult result(const Fluxes& cut, double tail = HUGE_VAL) const;

 private:
  Multipole multipole_;
  bool keep_modes_;
  bool circular_;
  double to_horizon_;     ///< bounds the part of an error at the particle that reaches it
  double strongest_ = 0;  ///< of the terms that cancel on the horizon, so far
  double finest_ = 1;     ///< of the accuracies so far
  BlockResult result_;
  std::map<int, Fluxes> spectrum_;
};

}  // namespace apsis
