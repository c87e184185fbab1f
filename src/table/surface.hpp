#pragma once

// Interpolation of one function of the orbit from its values on a Chebyshev grid.

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "table/chebyshev_grid.hpp"
#include "table/resonance.hpp"

namespace apsis {

/// Some functions at one orbit, and their derivatives.
struct Basis {
  std::vector<double> value;
  std::vector<double> d_dp;
  std::vector<double> d_de;
};

/// A value on an axis, with the Chebyshev polynomials there.
struct AxisPlace {
  AxisPlace(const Axis& axis, double v);

  /// Bounds the slope in x of a polynomial of the axis that is nowhere above 1.
  [[nodiscard]] double steepest_slope() const;

  std::size_t size;
  std::size_t interval;  ///< it lies between this node and the next
  double dx_dv;
  std::array<double, ChebyshevGrid::most_nodes> value;  ///< T_n(x), for n < size
  std::array<double, ChebyshevGrid::most_nodes> slope;  ///< in x
};

/// An orbit inside a grid, with the functions that all surfaces are made of.
struct Place {
  Orbit orbit;
  AxisPlace gap;
  AxisPlace e;
  std::array<Basis, 2> resonant;         ///< by form: each term times low polynomials in e
  std::array<std::size_t, 4> corners{};  ///< the nodes around it
  double beyond_circle = 1;              ///< rises from 0 at e = 0 to 1 at the next node
};

/// What is known of a function beforehand.
struct Behaviour {
  /// It is e^order times a surface. If the grid holds e = 0, that takes `order` polynomials less.
  int order = 0;
  /// Whether its error falls as e^order too. Then the quotient is interpolated, and keeps its
  /// relative accuracy. Otherwise dividing would magnify the noise at small e, and the surface is
  /// fitted to the function itself by least squares.
  bool error_vanishes = true;
  std::optional<ResonantForm> resonant;
  bool known_on_circles = true;  ///< if not, the values at e = 0 are ignored
};

class Surface {
 public:
  /// These leave out the function's power of e, and give no error.
  [[nodiscard]] double value(const Place& place) const;
  [[nodiscard]] Interpolated at(const Place& place) const;

  /// An estimate of the interpolation's error, from the last coefficients along the grid lines
  /// around the place. Noise in the data shows there as well. It is of the surface if the
  /// function's error vanishes with it, and else of the whole function.
  [[nodiscard]] double error(const Place& place) const;

 private:
  friend class Interpolator;
  [[nodiscard]] double resonant_sum(const Place& place, std::vector<double> Basis::*member) const;

  std::vector<double> of_polynomials_;  ///< of T_i(x_gap) T_j(x_e); i varies fastest
  std::vector<double> of_resonant_;     ///< empty if the surface has no such terms
  ResonantForm form_{};
  std::vector<double> gap_tails_;  ///< the error along the gap, at each node in e
  std::vector<double> e_tails_;    ///< and along e, at each node in the gap
  bool exact_on_circles_ = false;
};

class Interpolator {
 public:
  static constexpr int highest_order = 4;

  explicit Interpolator(const ChebyshevGrid& grid);

  /// The values are in the order of the grid's orbits.
  [[nodiscard]] Surface fit(std::span<const double> values, const Behaviour& behaviour) const;
  /// The order, at most this one, that the grid can impose on a least-squares fit.
  [[nodiscard]] int feasible_order(int order) const;

  [[nodiscard]] const std::vector<Orbit>& orbits() const { return orbits_; }
  /// The nodes around an orbit.
  [[nodiscard]] std::array<std::size_t, 4> corners(const Orbit& orbit) const;
  [[nodiscard]] Place place(const Orbit& orbit) const;
  /// Surfaces with resonant terms need this, which costs several times more.
  [[nodiscard]] Place resonant_place(const Orbit& orbit) const;

 private:
  [[nodiscard]] Basis resonant_basis(const Orbit& orbit, const Interpolated& ratio,
                                     ResonantForm form) const;

  Axis gap_;
  Axis e_;
  std::vector<Orbit> orbits_;
  /// Square matrices, by columns, that take values along an axis to coefficients.
  std::vector<double> gap_fit_;
  std::vector<double> e_fit_off_zero_;                         ///< ignores a node at e = 0
  std::array<std::vector<double>, highest_order + 1> e_fits_;  ///< least squares, by order

  std::vector<int> resonances_;  ///< those that cross the grid
  /// By form: the resonant basis at the nodes, a function to a column, with `gap_fit_` applied.
  std::array<std::vector<double>, 2> resonant_along_gap_;
};

}  // namespace apsis
