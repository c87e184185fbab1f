#pragma once

// The second phase of a run: the integrals of products of fields, across the tube at one instant or
// over one panel outside it.
//
// The test fields are the multipoles of psi_A = d(d)/dq_A, for l from 0 to test_l, and after them a
// pure gauge of our own. V is the cubic vertex, and Q'_B the derivative in Omega_B of the quadratic
// form of the action.

#include <vector>

#include "second_order/measured.hpp"
#include "second_order/sections.hpp"
#include "second_order/sphere.hpp"

namespace apsis::second_order {

/// What one test field gives, for one of the two angles.
struct TestProducts {
  Estimate bulk;                ///< of V(h, h, psi), the part that needs no splitting
  Estimate top;                 ///< the share in that of the last multipole of h, in one factor
  ByAngle<double> response{};   ///< Q'_B(h, psi)
  std::vector<Estimate> split;  ///< V(s_l, s, psi) by l, in the tube
};

struct Products {
  explicit Products(const Resolution& resolution);

  std::vector<ByAngle<TestProducts>> tests;
  /// The tube's share of the actions, Q'_A(retarded, advanced) / 2, by l.
  std::vector<ByAngle<Estimate>> actions;

  [[nodiscard]] std::vector<double> pack() const;
  void unpack(Section data);
};

/// The index of our own test field. It is a mode (2, 2, 0) of pure gauge that vanishes outside the
/// tube, and stands in the place of psi_phi.
[[nodiscard]] inline std::size_t own_test(const Resolution& resolution) {
  return resolution.test_l + 1;
}
inline constexpr Multipole own_multipole{2, 2};
/// That field at a radius when the particle is at x, times exp(i m phi_p).
[[nodiscard]] FieldJet own_test_field(const Layout& layout, const Particle& x, double r);

/// The multipole of a test field. The split factor can go up to lmax less that.
[[nodiscard]] inline int degree_of(const Resolution& resolution, std::size_t test) {
  return test == own_test(resolution) ? own_multipole.l : static_cast<int>(test);
}

/// `modes` has the section of that sample or panel from each (l, m), by mode_index.
[[nodiscard]] Products tube_products(const Layout& layout, std::size_t sample,
                                     std::span<const Section> modes, SphereProducts& sphere);
[[nodiscard]] Products outside_products(const Layout& layout, std::size_t panel,
                                        std::span<const Section> modes, SphereProducts& sphere);

}  // namespace apsis::second_order
