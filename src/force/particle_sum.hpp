#pragma once

#include <vector>

#include "harmonics/slots.hpp"
#include "source/batch.hpp"
#include "source/point_mass.hpp"

namespace apsis {

/// Sums the frequencies of one (l, m) at the particle, at samples on the way out and back.
class ParticleSum {
 public:
  ParticleSum(const PointMass& mass, const std::vector<Particle>& way_out);

  /// Adds one batch, given at the radius of each sample, with a weight for each lane. Returns a
  /// bound on what each lane adds to the force.
  Lanes add(const Batch& batch, const Lanes& weight,
            const std::vector<WithSlope<Slots<Lanes>>>& modes);

  /// The fields times exp(i m phi_p), all round the orbit.
  [[nodiscard]] std::vector<FieldJet> total() const;

  /// What a unit of field i, or of its derivative, is worth in the force at radius r.
  [[nodiscard]] double force_per_slope(int field, double r) const;

 private:
  /// With the cosine and with the sine of the phase: h, dh/dr and omega h.
  using Sums = std::array<std::array<Slots<Lanes>, 3>, 2>;

  Multipole multipole_;
  double energy_;
  std::array<double, field_total> weight_{};
  std::vector<double> radii_;
  std::vector<OrbitalPhase> phases_;
  std::vector<Sums> sums_;
};

}  // namespace apsis
