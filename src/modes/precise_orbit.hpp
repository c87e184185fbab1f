#pragma once

#include <span>
#include <vector>

#include "orbit/trajectory.hpp"
#include "support/complex.hpp"
#include "support/wide.hpp"

namespace apsis {

/// A quadrature over the way out of the geodesic (p + shift, e), in double-double precision.
struct PreciseOrbit {
  /// Fine enough for harmonics up to |k| = `highest`. No panel straddles one of the `radii`.
  PreciseOrbit(const Trajectory& nearby, double shift, int highest, std::span<const double> radii);

  /// As Particle.
  struct Point {
    Wide r;
    Wide ur;
    Wide q;
    Wide dphi;
    Wide weight;  ///< in a mean over t
  };

  std::vector<Point> points;  ///< in order of radius
  Wide energy;
  Wide angular_momentum;
  Wide radial_frequency;
  Wide azimuthal_frequency;
};

}  // namespace apsis
