#pragma once

#include "harmonics/slots.hpp"
#include "puncture/puncture.hpp"
#include "source/point_mass.hpp"

namespace apsis {

/// The puncture of one (l, m) on slices of either kind, with its derivative along the slice. It is
/// P(+) outside the particle, P(-) inside, and zero beyond the worldtube.
class SlicePuncture {
 public:
  /// The trajectory must outlive it.
  SlicePuncture(const Trajectory& trajectory, const Puncture& puncture, const Multipole& multipole);

  [[nodiscard]] WithSlope<Fields> harmonic(int k, double r, bool hyperboloidal) const;
  [[nodiscard]] WithSlope<Fields> at_time(double time, double r, bool hyperboloidal) const;

  /// Of r times the derivative of `at_time` on a hyperboloidal slice, a finite difference.
  [[nodiscard]] double error_of_tilt() const;

 private:
  [[nodiscard]] bool in_tube(double r) const { return edge_[inner] <= r && r <= edge_[outer]; }
  /// Times exp(i m phi_p).
  [[nodiscard]] WithSlope<Fields> extended(Side side, const Particle& x, double r) const;

  PointMass mass_;
  PunctureMode mode_;
  BySide<double> edge_;
};

}  // namespace apsis
