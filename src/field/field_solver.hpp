#pragma once

#include <optional>
#include <vector>

#include "field/request.hpp"
#include "modes/sweep.hpp"
#include "puncture/puncture.hpp"

namespace apsis {

/// The fields of one orbit, mode by mode. It keeps what they share, and no result depends on the
/// calls before. Requests must be valid.
class FieldSolver {
 public:
  FieldSolver(const Orbit& orbit, const Settings& settings);

  [[nodiscard]] bool serves(const Orbit& orbit, const Settings& settings) const {
    return orbit == sampling_.trajectory().orbit() && settings == settings_;
  }

  /// The true Fourier mode: at each radius the part of the source inside it sends out U, and the
  /// rest V.
  [[nodiscard]] FieldResult one_frequency(const FieldRequest& request, const Poll& poll);

  /// A result for each time of the selection, from one sweep over k.
  [[nodiscard]] std::vector<FieldResult> at_times(const Multipole& multipole,
                                                  const FieldSelection& selection,
                                                  const Poll& poll);

  /// The same sweep, with d/dt and without the puncture.
  [[nodiscard]] MultipoleField whole(const Multipole& multipole, const Slices& slices,
                                     const Poll& poll);

 private:
  /// Not yet judged, and without the error of the radial solver.
  [[nodiscard]] MultipoleField sum_over_k(const Multipole& multipole, const Slices& slices,
                                          const Poll& poll);
  [[nodiscard]] const Puncture& puncture(const Poll& poll);
  [[nodiscard]] FieldResult complete(const FieldRequest& request, FieldProfile retarded,
                                     FieldProfile singular, double error) const;

  Settings settings_;
  OrbitSampling sampling_;
  Sweeper sweeper_;
  std::optional<Puncture> puncture_;  ///< made when first needed
};

/// A result with all that is known before it is computed.
[[nodiscard]] FieldResult blank_field(const Trajectory& trajectory, const Settings& settings,
                                      const FieldRequest& request);

}  // namespace apsis
