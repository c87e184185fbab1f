#pragma once

// The linearised Einstein equations in Lorenz gauge, as in Barack and Sago (gr-qc/0701069):
//
//   E_i[h] = (d_x^2 - d_t^2) h_i - (f/r^2) (2/r + Lam) h_i - M_i[h] = source_i,      x = r*.
//
// The coupling M is a table, so that the puncture and the effective source read the same one.

#include <array>
#include <span>

#include "harmonics/fields.hpp"

namespace apsis {

/// A polynomial in 1/r.
struct InverseRadiusPolynomial {
  std::array<double, 6> coefficient{};

  [[nodiscard]] double operator()(double r) const;
};

enum class Derivative { none, t, x };

/// One term of M_row. A term from a field of lower spin carries, besides `factor`, the eigenvalue
/// that raising the spin brings: Lam from spin 0 and Lam - 2 from spin 1.
struct Coupling {
  Field row;
  Field column;
  Derivative derivative;
  InverseRadiusPolynomial factor;
};

[[nodiscard]] std::span<const Coupling> couplings(Parity parity);

/// The operator E at one radius, for one l.
class RadialOperator {
 public:
  RadialOperator(const Multipole& multipole, double r);

  /// E[h] for the slots of one parity at frequency omega, given h, dh/dr and d2h/dr2.
  template <class Real, class Slots>
  [[nodiscard]] Slots operator()(const Real& omega, const Slots& h, const Slots& dh,
                                 const Slots& ddh) const {
    Slots result;
    const Real diagonal = omega * omega - potential_;
    for (int i = 0; i < slots_; ++i) {
      result[i] = diagonal * h[i] + Real(f_ * f_) * ddh[i] + Real(f_ * df_) * dh[i];
    }
    for (int n = 0; n < count_; ++n) {
      const auto& [row, column, derivative, value] = terms_[n];
      if (derivative == Derivative::none) result[row] -= Real(value) * h[column];
      if (derivative == Derivative::x) result[row] -= Real(value * f_) * dh[column];
      if (derivative == Derivative::t) result[row] += (value * omega) * times_i(h[column]);
    }
    return result;
  }

 private:
  struct Term {
    int row;
    int column;
    Derivative derivative;
    double value;
  };
  std::array<Term, 40> terms_{};
  int count_ = 0;
  int slots_;
  double f_;
  double df_;
  double potential_;
};

/// The four Lorenz conditions, which vanish for a solution with a conserved source.
[[nodiscard]] std::array<std::complex<double>, 4> gauge_conditions(int l, double r,
                                                                   const FieldJet& h);

}  // namespace apsis
