#pragma once

// The static monopole and odd dipole, in closed form. Each has free constants; we fix them, as the
// Lorenz-gauge literature does, by leaving the mass and spin of the hole unperturbed.

#include <vector>

#include "harmonics/slots.hpp"
#include "orbit/sampling.hpp"
#include "source/point_mass.hpp"

namespace apsis {

class StaticMode {
 public:
  /// For l = 0 or 1, with m = k = 0: the field of the given part of the orbit, or all of it.
  StaticMode(const PointMass& mass, const std::vector<WeightedParticle>& points);

  /// The solution outside or inside the source, at any radius above the horizon, with d/dr.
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
