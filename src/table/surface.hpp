#pragma once

// Polynomial interpolation of one function of the orbit from its values on a Chebyshev grid.

#include <array>
#include <span>
#include <vector>

#include "table/chebyshev_grid.hpp"

namespace apsis {

/// A place in a grid, with the polynomials T_i(x_gap) T_j(x_e) that all surfaces share there.
struct Place {
  Orbit orbit;
  std::vector<double> basis;  ///< i varies fastest
  std::vector<double> d_dp;
  std::vector<double> d_de;
  std::array<std::size_t, 4> corners{};  ///< the nodes around it
};

/// How a function is known to vanish as e -> 0.
struct Vanishing {
  /// It is e^order times a polynomial. If the grid holds e = 0, that takes `order` terms less.
  int order = 0;
  /// Whether its error falls as e^order too. Then the quotient is interpolated, and keeps its
  /// relative accuracy. Otherwise dividing would magnify the noise at small e, and the polynomial
  /// is fitted to the function itself by least squares.
  bool with_its_error = true;
};

class Surface {
 public:
  /// The polynomial, without its power of e and with no error.
  [[nodiscard]] double value(const Place& place) const;
  [[nodiscard]] Interpolated at(const Place& place) const;

  /// An estimate of the interpolation's error, from the last coefficients along each axis. Noise
  /// in the data shows there as well. It is of the polynomial if the function vanishes with its
  /// error, and else of the whole function.
  [[nodiscard]] double error() const { return error_; }

 private:
  friend class Interpolator;
  std::vector<double> coefficients_;
  double error_ = 0;
};

class Interpolator {
 public:
  static constexpr int highest_order = 4;

  explicit Interpolator(const ChebyshevGrid& grid);

  /// The values are in the order of the grid's orbits.
  [[nodiscard]] Surface fit(std::span<const double> values, Vanishing vanishing = {}) const;
  /// The order, at most this one, that the grid can impose on a least-squares fit.
  [[nodiscard]] int feasible_order(int order) const;

  [[nodiscard]] Place place(const Orbit& orbit) const;

 private:
  Axis gap_;
  Axis e_;
  /// Square matrices, by columns, that take values along an axis to coefficients.
  std::vector<double> gap_fit_;
  std::vector<double> e_fit_off_zero_;                         ///< ignores a node at e = 0
  std::array<std::vector<double>, highest_order + 1> e_fits_;  ///< least squares, by order
};

}  // namespace apsis
