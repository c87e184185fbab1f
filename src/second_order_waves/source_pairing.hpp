#pragma once

// The second-order source in the tube and on the body, paired with a test field psi. With G = dJ/dt
// and with z and v of drift.hpp, the source gives eps P1 + eps^2 Q:
//
//   P1 = <psi_uu / u^t> / 2,
//   Q  = [V(h, h, psi)] / 2                                            the quadratic source
//        + <psi_uu hR_uu / u^t> / 4 + <z^a F_a[psi] / u^t>             the particle
//        + i (G . d_J d_omega + (domega/dt) d_omega^2 / 2) P1          the slow time
//        + <v^a (psi_ab u^b + psi_uu u_a / 2)>.
//
// In P1(omega, J) only the radial function of psi takes the free omega.

#include "second_order/measured.hpp"
#include "second_order_waves/drift.hpp"
#include "second_order_waves/pairings.hpp"

namespace apsis::second_order {

/// A complex value whose two parts have their own errors.
struct Phased {
  Measured re;
  Measured im;

  [[nodiscard]] Number value() const { return {re.value, im.value}; }
  [[nodiscard]] double error() const { return std::hypot(re.error(), im.error()); }
  [[nodiscard]] double error(int axis) const {
    return std::hypot(re.errors[axis], im.errors[axis]);
  }

  void add(Number z) {
    re.value += z.real();
    im.value += z.imag();
  }
  void add_error(Axis axis, double error) {
    re.errors[axis] += error;
    im.errors[axis] += error;
  }
  friend Phased operator+(const Phased& x, const Phased& y) { return {x.re + y.re, x.im + y.im}; }
};

/// The conjugates of the three parts of Q and of dP1/dt.
struct SourceTerms {
  Phased quadratic;
  Phased particle;
  Phased slow;
  Phased change;
  double chirp = 0;  ///< domega/dt

  [[nodiscard]] Phased total() const { return quadratic + particle + slow; }
};

class SourcePairing {
 public:
  /// `fields` has the block of each (l, m) by mode_index, and `tube` that of each sample. The
  /// layout and the test fields must outlive it.
  SourcePairing(const Layout& layout, TestFields tests, std::span<const Section> fields,
                std::span<const Section> tube);

  /// For one of the test fields, times a unit. The quadratic term takes in `outside`, which is
  /// [V] over the rest of space.
  [[nodiscard]] SourceTerms terms_of(std::size_t index, Number unit = 1,
                                     const Unsplit& outside = {}) const;

 private:
  /// One l of the first-order field, at the points of the whole orbit.
  struct Degree {
    double gap = 0;
    double noise = 0;
    std::array<std::vector<double>, 2> along_velocity;  ///< h_uu of s and of d
    std::array<std::vector<Planar>, 2> force;           ///< F_a / u^t of each
    std::vector<Planar> displacement;                   ///< by s
  };

  /// Some multipoles of d, and what they do to the orbit.
  struct Dissipation {
    std::vector<double> along_velocity;
    Drift drift;
  };

  [[nodiscard]] std::size_t sample_of(std::size_t point) const {
    return std::min(point, points_.size() - 1 - point);
  }
  [[nodiscard]] Degree degree_of(std::span<const Section> blocks) const;
  [[nodiscard]] Dissipation dissipation_of(int first_l, int last_l) const;

  /// The mean over the orbit of the sum over l < count of term(l, point) - limit[point]. A test
  /// field of degree `coupled` spoils the tail below that l.
  template <class Term>
  [[nodiscard]] Phased regularised(std::size_t count, int coupled, double omega, Number unit,
                                   const Term& term, std::span<const Number> limit) const;
  [[nodiscard]] Phased quadratic(std::size_t index, Number unit, std::span<const Number> limit,
                                 const Unsplit& outside) const;

  const Layout& layout_;
  TestFields tests_;
  std::vector<WeightedParticle> points_;
  OrbitResponse response_;
  std::vector<Degree> degrees_;
  std::vector<Planar> limiting_displacement_;
  Dissipation dissipation_;
  Dissipation last_dissipation_;    ///< of its last l, which stands for those beyond
  std::vector<TubePairings> tube_;  ///< by sample
};

}  // namespace apsis::second_order
