#pragma once

// The fields with which the second-order source is paired. Each is a_i(r) exp(-i omega t) Y_lm,
// like a mode of h, and so the conjugate of the psi of docs/second-order-waves.md.

#include <memory>

#include "second_order/plan.hpp"
#include "second_order/response.hpp"
#include "second_order_waves/taylor.hpp"

namespace apsis::second_order {

using RadialFields = WithSlope<Fields>;

/// A complex field's Coupling: those of its real and its imaginary part.
struct ComplexCoupling {
  Coupling re;
  Coupling im;

  [[nodiscard]] Number lagrangian() const { return {re.lagrangian, im.lagrangian}; }
  /// The changes of that with a displacement, in the mean, and with a change of velocity.
  [[nodiscard]] Number force(const Planar& z) const { return {dot(re.force, z), dot(im.force, z)}; }
  [[nodiscard]] Number momentum(const Planar& v) const {
    return {dot(re.momentum, v), dot(im.momentum, v)};
  }
};

class TestField {
 public:
  TestField(const Trajectory& trajectory, const Multipole& multipole, int k)
      : trajectory_(trajectory), multipole_(multipole), k_(k) {}
  TestField(const TestField&) = delete;
  TestField& operator=(const TestField&) = delete;
  virtual ~TestField() = default;

  [[nodiscard]] const Multipole& multipole() const { return multipole_; }
  [[nodiscard]] int k() const { return k_; }
  [[nodiscard]] double omega() const { return trajectory_.frequency(multipole_.m, k_); }

  [[nodiscard]] virtual RadialFields at(double r) const = 0;
  /// At each radius, the first three terms of the Taylor series in omega at fixed r.
  [[nodiscard]] virtual std::vector<std::array<RadialFields, 3>> by_frequency(
      std::span<const double> radii) const = 0;

  /// exp(-i omega t + i m phi_p) when the particle is at x.
  [[nodiscard]] Number phase(const Particle& x) const {
    return std::polar(1.0, multipole_.m * x.dphi - k_ * x.q);
  }
  /// The radial fields times `factor`, as a mode of this frequency.
  [[nodiscard]] FieldJet jet(const RadialFields& a, Number factor) const;
  /// Its real and its imaginary part at the particle, given its radial fields there.
  [[nodiscard]] std::array<Quantities, 2> quantities_at(const Particle& x,
                                                        const RadialFields& a) const;
  [[nodiscard]] ComplexCoupling coupling_at(const Particle& x, const RadialFields& a) const;

 private:
  const Trajectory& trajectory_;
  Multipole multipole_;
  int k_;
};

/// The solution of teukolsky.hpp, whose pairing with a source is the wave that reaches infinity.
class WaveTest final : public TestField {
 public:
  WaveTest(const Trajectory& trajectory, const Multipole& multipole, int k);
  ~WaveTest() override;

  [[nodiscard]] RadialFields at(double r) const override;
  [[nodiscard]] std::vector<std::array<RadialFields, 3>> by_frequency(
      std::span<const double> radii) const override;

  /// Whether r is far enough out for the next.
  [[nodiscard]] bool is_in_wave_zone(double r) const;
  /// The outgoing part without its factor exp(i omega K), and the ingoing without exp(-i omega K).
  [[nodiscard]] std::array<RadialFields, 2> waves(double r) const;

 private:
  struct Solution;
  std::unique_ptr<Solution> solution_;
};

struct Wave {
  std::unique_ptr<WaveTest> test;
  Number first_order;  ///< <a_uu / u^t> / 2, the conjugate of P1
  /// The fluxes of the unlisted harmonics that are nearest to this one, over its own.
  double unlisted = 0;
};

/// 2 D_(a xi_b) for a xi that vanishes outside the tube. Its pairing with a conserved source is
/// zero, which is to say that an amplitude does not depend on the gauge of its test field.
class GaugeTest final : public TestField {
 public:
  GaugeTest(const Layout& layout, const Multipole& multipole, int k)
      : TestField(layout.trajectory(), multipole, k), edge_(layout.edge) {}

  [[nodiscard]] RadialFields at(double r) const override { return of_frequency(omega(), r); }
  [[nodiscard]] std::vector<std::array<RadialFields, 3>> by_frequency(
      std::span<const double> radii) const override;

 private:
  [[nodiscard]] RadialFields of_frequency(double omega, double r) const;

  BySide<double> edge_;
};

}  // namespace apsis::second_order
