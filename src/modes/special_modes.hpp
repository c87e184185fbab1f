#pragma once

// The few modes with l < 2 that the radial solvers cannot give in double precision.

#include <optional>
#include <span>
#include <vector>

#include "apsis/force.hpp"
#include "modes/precise_mode.hpp"
#include "orbit/sampling.hpp"
#include "source/point_mass.hpp"

namespace apsis {

struct SpecialMode {
  PlaceFields fields;
  double alpha = 0;
  double alpha_error = 0;
  double error = 0;  ///< relative to the field of the whole (l, m)
};

/// The error that double precision leaves in a mode, relative to the field of the whole (l, m),
/// beyond plain rounding.
[[nodiscard]] double near_static_loss(const PointMass& mass, int k);

/// The |omega| below which the dipole needs quadruple precision to keep this accuracy.
[[nodiscard]] double quadruple_precision_frequency(const Orbit& orbit, double accuracy);

/// The mode k, if it is static with l < 2, or so nearly static that it would lose more than
/// `accuracy`.
[[nodiscard]] std::optional<SpecialMode> special_mode(OrbitSampling& sampling,
                                                      const PointMass& mass, int k,
                                                      const PointLayout& layout, double accuracy,
                                                      const Poll& poll);

}  // namespace apsis
