#pragma once

// Singular expansions about the particle. In coordinates (x, y, z) in which the particle's own
// distance is rho^2 = x^2 + y^2 + z^2, with z normal to the orbit, every order of the singular
// field is a polynomial over an odd power of rho. Eliminating z^2 makes that form unique:
//
//   sum of  c(t) x^i y^j zeta^s rho^k,      zeta = i z,  s = 0 or 1,  k odd.
//
// The c(t) are real: a spin-weighted component has a real part even in z and an imaginary part odd.

#include <compare>
#include <complex>
#include <utility>
#include <vector>

#include "puncture/time_jet.hpp"

namespace apsis {

class LocalSeries {
 public:
  enum Axis { x, y, zeta };

  /// The terms with i + j = degree and these powers of zeta and rho.
  struct Shape {
    int degree = 0;
    int zeta_power = 0;
    int rho_power = 0;

    [[nodiscard]] int order() const { return degree + zeta_power + rho_power; }
    friend auto operator<=>(const Shape&, const Shape&) = default;
  };

  /// Zero, to be kept through the order `top`. Powers of time count towards the order.
  explicit LocalSeries(int top = 0) : top_(top) {}
  /// coefficient / rho.
  static LocalSeries coulomb(const TimeJet& coefficient, int top);

  [[nodiscard]] int top() const { return top_; }

  // The arithmetic accumulates, to spare temporaries. Terms beyond this series' top are dropped.

  /// *this += factor * other.
  LocalSeries& add(const LocalSeries& other, double factor = 1);
  LocalSeries& add(const LocalSeries& other, const TimeJet& factor);
  /// *this += factor * coordinate * other.
  LocalSeries& add_times(Axis axis, const LocalSeries& other, double factor = 1);
  LocalSeries& add_times(Axis axis, const LocalSeries& other, const TimeJet& factor);
  /// *this += factor * d(other)/d(coordinate).
  LocalSeries& add_derivative(Axis axis, const LocalSeries& other, double factor = 1);
  /// *this += d(other)/dt, at fixed x, y, z.
  LocalSeries& add_time_derivative(const LocalSeries& other);

  [[nodiscard]] LocalSeries real_part() const;

  /// The one series of this form whose flat Laplacian is the part of this one of the given order.
  [[nodiscard]] LocalSeries inverse_laplacian(int order) const;

  /// Calls visit(shape, i, c) for each term, with c its coefficient at the central time.
  template <class Visitor>
  void for_terms(const Visitor& visit) const {
    for (const auto& [shape, start] : terms_) {
      for (int i = 0; i <= shape.degree; ++i)
        visit(shape, i, coefficients_[start + index(i, jet_length(shape))]);
    }
  }

 private:
  static std::size_t index(int i, int length) { return static_cast<std::size_t>(i) * length; }
  [[nodiscard]] int jet_length(const Shape& shape) const { return top_ - shape.order() + 1; }
  /// A shape and where its coefficients start: by power of x, then by power of time.
  using Term = std::pair<Shape, std::size_t>;

  /// Adds the term if it is missing, which moves all coefficients.
  Lanes* at(const Shape& shape);

  /// Adds weight(i) times the coefficient of x^i in one term of `from` to that of x^(i + shift).
  template <class Weight>
  void transfer(const Shape& to, int shift, const LocalSeries& from, const Term& term,
                const Weight& weight, const TimeJet* jet = nullptr);
  void add_product(Axis axis, const LocalSeries& from, const Term& term, int rho_shift,
                   double factor, const TimeJet* jet);

  int top_;
  std::vector<Term> terms_;  ///< in order
  std::vector<Lanes> coefficients_;
};

}  // namespace apsis
