#pragma once

// The Green function of one mode, for sources in the tube, and its derivatives in omega.
//
// Beyond a source on one side its field is the sum over c of U_c(r) P(psi_c): P is the pairing of
// second_order_waves/source_pairing.hpp, the U_c solve the vacuum equation and that side's boundary
// condition, and the psi_c solve the adjoint equation and the other side's. With S_j the source of
// the radial equation and A_cj the adjoint solutions of radial/green_function.hpp,
//
//   integral of A_cj S_j dr = P(psi_c),   psi_c,i = -(32 pi f / r^2) A_c,rev(i) / N_i,
//
// where N_i is the squared norm of the field's harmonic, and rev reverses the trace.

#include <memory>

#include "radial/green_function.hpp"
#include "second_order_field/plan.hpp"
#include "second_order_waves/test_field.hpp"

namespace apsis::second_order_field {

using second_order::Number;
using second_order::RadialFields;

/// A coefficient for each U_c.
using Amplitudes = std::array<Number, slot_total>;
/// The fields u_i on the slice, with their slopes along it, at each radius of the request.
using Profile = std::vector<RadialFields>;

/// The conjugate of one psi_c, across the tube.
class AdjointTest final : public second_order::TestField {
 public:
  using Series = std::array<Fields, 3>;  ///< the first terms of the Taylor series in omega

  /// `values` has the nodes of each piece in turn. The plan must outlive it.
  AdjointTest(const Plan& plan, const Mode& mode, Side side, int column, std::vector<Series> values)
      : TestField(plan.trajectory, mode.multipole, mode.k),
        edge_(plan.edge),
        side_(side),
        column_(column),
        values_(std::move(values)) {}

  [[nodiscard]] Side side() const { return side_; }
  [[nodiscard]] int column() const { return column_; }

  [[nodiscard]] RadialFields at(double r) const override { return term(0, r); }
  [[nodiscard]] std::vector<std::array<RadialFields, 3>> by_frequency(
      std::span<const double> radii) const override;

  /// The integrand in r of P(psi_c), for these rows of the quadratic source.
  [[nodiscard]] Number paired(double r, const Fields& rows) const;

 private:
  [[nodiscard]] RadialFields term(int power, double r) const;

  BySide<double> edge_;
  Side side_;
  int column_;
  std::vector<Series> values_;
};

struct Adjoints {
  std::vector<std::unique_ptr<AdjointTest>> tests;  ///< for the sides on which the field is wanted
  double noise = 0;                                 ///< of their values, relative
  double step = 0;                                  ///< of the differences in omega
};
[[nodiscard]] Adjoints adjoints_of(const Plan& plan, const Mode& mode);

/// The U_c at the radii of the request.
class Homogeneous {
 public:
  /// The plan must outlive it.
  Homogeneous(const Plan& plan, const Mode& mode);
  Homogeneous(const Homogeneous&) = delete;
  Homogeneous& operator=(const Homogeneous&) = delete;
  ~Homogeneous();

  /// On one side, adds the nth Taylor term in omega of U times amplitudes[n].
  void add(Side side, const std::array<Amplitudes, 3>& amplitudes, Profile& profile);

 private:
  const Plan& plan_;
  Mode mode_;
  std::vector<double> within_;          ///< the radii in the tube, ascending
  BySide<std::vector<double>> beyond_;  ///< the sigma of the others, from the boundary on
  std::unique_ptr<RadialSolver<Lanes>> solver_;
  GreenFunction<Lanes> green_;
};

}  // namespace apsis::second_order_field
