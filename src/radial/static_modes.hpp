#pragma once

// The static monopole and odd dipole, in closed form. Each has free constants; we fix them, as the
// Lorenz-gauge literature does, by leaving the mass and spin of the hole unperturbed.

#include <vector>

#include "harmonics/slots.hpp"
#include "orbit/sampling.hpp"
#include "source/point_mass.hpp"

namespace apsis {

[[nodiscard]] inline bool has_closed_form(const Multipole& multipole, int k) {
  return multipole.l < 2 && multipole.m == 0 && k == 0;
}

class StaticMode {
 public:
  /// The field of a part of the orbit.
  StaticMode(const PointMass& mass, const std::vector<WeightedParticle>& points);
  /// The field of the whole orbit.
  StaticMode(const PointMass& mass, OrbitSampling& sampling)
      : StaticMode(mass, sampling.quadrature(sampling.smooth_harmonics() + 8)) {}

  /// The solution outside or inside the source, at any finite radius, with d/dr.
  [[nodiscard]] WithSlope<Fields> operator()(Side side, double r) const;

  /// h_tt tends to -2 alpha at infinity.
  [[nodiscard]] double alpha() const;

 private:
  int l_;
  double harmonic_;
  /// Outside less inside, on the four monopoles; or the dipole's 1/r outside and r^2 inside.
  std::array<long double, 4> jump_{};
};

}  // namespace apsis
