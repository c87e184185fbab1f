#pragma once

// The (l, m) modes of the puncture. Only its value c0(t) on the sphere r = r_p(t) and its radial
// derivative c1(t), averaged over the two sides, reach the particle. So on either side we take
//
//   P(t, r) = c0 + (c1 +- J/2) (r - r_p),
//
// where J is the jump that the point mass causes; any higher powers of r - r_p are a free choice.

#include <array>
#include <complex>
#include <vector>

#include "apsis/force.hpp"
#include "harmonics/fields.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {

/// One (l, m) along the orbit. Each coefficient is a(r) + u^r b(r), with a and b analytic, held as
/// Chebyshev series in cos(chi).
class PunctureMode {
 public:
  /// c0, c1 and dP/dt at the particle, averaged over the sides and times exp(i m phi_p).
  [[nodiscard]] FieldJet at(const Particle& particle) const;

 private:
  friend class Puncture;
  struct Term {
    std::array<Fields, 2> value{};  ///< of a and of b
    std::array<Fields, 2> slope{};
  };

  PunctureMode(const Trajectory& trajectory, const Multipole& multipole)
      : trajectory_(&trajectory), multipole_(multipole) {}

  const Trajectory* trajectory_;
  Multipole multipole_;
  std::vector<Term> series_;
};

class Puncture {
 public:
  /// Through distance^order. The trajectory must outlive the puncture and its modes.
  Puncture(const Trajectory& trajectory, int order, const Poll& poll = {});

  [[nodiscard]] PunctureMode mode(const Multipole& multipole) const;

  /// On the sphere, at the angle a and bearing b from the particle, a field of spin weight s is the
  /// sum of  C (2 sin(a/2))^q cos(a/2)^|n - 2s| exp(i n b),  which is smooth at the antipode. The
  /// harmonics with |n| > 1 vanish at the particle, with their gradients, for each l: we drop them.
  /// This holds C by [n + 1][q + 2].
  using SphereExpansion = std::array<std::vector<double>, 3>;

 private:
  struct Node {
    Particle particle;
    std::vector<double> to_coefficient;  ///< what it adds to each term of a series
    std::array<SphereExpansion, slot_total> value;
    std::array<SphereExpansion, slot_total> slope;
  };

  const Trajectory* trajectory_;
  int order_;
  std::vector<Node> nodes_;  ///< at Chebyshev points in cos(chi)
};

}  // namespace apsis
