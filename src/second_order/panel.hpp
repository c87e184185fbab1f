#pragma once

// Integrals over r, with the measure r^2 dr, on Gauss panels.

#include <complex>
#include <vector>

#include "second_order/legendre.hpp"

namespace apsis::second_order {

/// The variable in which a panel's integrand is close to a polynomial.
enum class Variable {
  radius,   ///< in the wave zone, and on the panel that reaches the horizon
  log_gap,  ///< ln(r - 2)
  inverse,  ///< -1 / r, on the panel that reaches infinity
};

class Panel {
 public:
  /// With `growing`, an oscillating integrand may grow as r at infinity, its measure included.
  Panel(Variable variable, double from, double to, std::size_t count, bool growing = false);

  [[nodiscard]] std::size_t size() const { return radii_.size(); }
  [[nodiscard]] double from() const { return from_; }
  [[nodiscard]] double to() const { return to_; }
  [[nodiscard]] const std::vector<double>& radii() const { return radii_; }  ///< ascending
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }
  [[nodiscard]] const GaussRule& rule() const { return *rule_; }

  /// Factors on `weights` for a smooth function times exp(-2 i omega K), by Filon's method. On the
  /// horizon the function may have a triple pole, and the integral is its finite part; at infinity
  /// it may fall as slowly as 1 / r^2, and nothing comes from the end.
  struct Oscillation {
    std::vector<std::complex<double>> whole;
    std::vector<std::complex<double>> top;  ///< the part due to the two highest polynomials
    std::complex<double> mean;              ///< of the oscillating factor; zero at either boundary
  };
  [[nodiscard]] Oscillation oscillation(double omega) const;

 private:
  using Number = std::complex<double>;
  using Moments = std::vector<Number>;

  /// From -1 to 1 across the panel.
  template <class T>
  [[nodiscard]] T coordinate(const T& r) const;
  /// The smooth function, times r^2, is this times a polynomial.
  template <class T>
  [[nodiscard]] T envelope(double omega, const T& r) const;
  template <class T>
  void add_point(double omega, const T& r, Number factor, Moments& moments) const;

  void add_stretch(double omega, double from, double to, Moments& moments) const;
  void add_descent(double omega, double from, double sign, Moments& moments) const;
  void add_finite_part(double omega, double gap, Moments& moments) const;

  Variable variable_;
  double from_;
  double to_;
  bool growing_;
  double centre_ = 0;  ///< this and the next are of the variable
  double half_width_ = 0;
  const GaussRule* rule_;
  std::vector<double> radii_;
  std::vector<double> weights_;
};

}  // namespace apsis::second_order
