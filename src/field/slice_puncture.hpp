#pragma once

#include <vector>

#include "harmonics/slots.hpp"
#include "orbit/sampling.hpp"
#include "puncture/puncture.hpp"
#include "source/point_mass.hpp"

namespace apsis {

/// The puncture of one (l, m) away from the particle: P(+) from outside it, or P(-) from inside.
class SlicePuncture {
 public:
  /// The mass must outlive the puncture.
  SlicePuncture(const PointMass& mass, int order, const Poll& poll)
      : mass_(&mass), mode_(Puncture(mass.trajectory(), order, poll).mode(mass.multipole())) {}

  /// What the points of the way out, and their mirror images, add to the harmonic k.
  [[nodiscard]] WithSlope<Fields> harmonic(int k, Side side, double r,
                                           const std::vector<WeightedParticle>& points) const;

  /// At the Schwarzschild time t, with the derivative along a slice of either kind.
  [[nodiscard]] WithSlope<Fields> at_time(double t, Side side, double r, bool hyperboloidal) const;

 private:
  /// Times exp(i m phi_p).
  [[nodiscard]] WithSlope<Fields> extended(Side side, const Particle& x, double r) const;

  const PointMass* mass_;
  PunctureMode mode_;
};

}  // namespace apsis
