#pragma once

// One step of a complete inspiral, by Chebyshev collocation.
//
// Radiation always narrows the gap p - 6 - 2e, so the independent variable is s = |ln(gap / gap0)|,
// in which the motion is smooth from wide orbits down to the separatrix. Only y = ln(e / e0) then
// obeys a differential equation, which holds at e0 = 0 too. The time and the angles are integrals.

#include <optional>

#include "inspiral/mean_equations.hpp"
#include "inspiral/stretch.hpp"

namespace apsis::inspiral {

enum class Direction { future, past };

/// The meaning of s and y.
struct MeanChart {
  Orbit start;
  Direction direction = Direction::future;
  TableDomain domain;

  /// d ln(gap) / ds.
  [[nodiscard]] double sign() const { return direction == Direction::future ? -1 : 1; }
  [[nodiscard]] double gap(double s) const;
  /// The nearest orbit in the domain, since a trial step may leave it.
  [[nodiscard]] Orbit orbit(double s, double y) const;
};

/// The solution at the nodes of one stretch of s.
struct Leg {
  using Values = Stretch::Values;
  static Values zeros() { return Values(Stretch::nodes); }

  Stretch stretch;
  Values y = zeros();
  Values gap = zeros();
  Values e = zeros();
  Values dt_ds = zeros();
  Values dy_ds = zeros();
  Values omega_r = zeros();
  Values omega_phi = zeros();
  Values correction = zeros();  ///< the largest 1PA term over its 0PA one

  /// Derivatives with respect to y at fixed s.
  Values dt_ds_by_y = zeros();
  Values dy_ds_by_y = zeros();
  Values omega_r_by_y = zeros();
  Values omega_phi_by_y = zeros();

  /// The model's absolute errors.
  Values p_rate_error = zeros();
  Values log_e_rate_error = zeros();
  Values omega_r_error = zeros();
  Values omega_phi_error = zeros();

  /// Of the collocation, relative to the time and phases that the leg adds.
  double error = 0;
};

/// The leg on which y starts from `y0`. There is none if the gap stops narrowing on the way.
[[nodiscard]] std::optional<Leg> solve_leg(const MeanEquations& equations, const MeanChart& chart,
                                           const Stretch& stretch, double y0, double tolerance);

}  // namespace apsis::inspiral
