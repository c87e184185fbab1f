#pragma once

#include <vector>

#include "apsis/table.hpp"

namespace apsis {

[[nodiscard]] inline double gap_of(const Orbit& orbit) { return orbit.p - 6 - 2 * orbit.e; }
[[nodiscard]] inline Orbit orbit_at(double gap, double e) { return {.p = 6 + 2 * e + gap, .e = e}; }

/// An interval of v, mapped to -1 <= x <= 1 linearly in u = ln[(v - below) / (1 - v / beyond)].
/// That sends singularities at `below` and `beyond` to infinity, and any others on the real line
/// outside them to Im u = pi, so that polynomials in x converge fast.
class Axis {
 public:
  Axis(double first, double last, int count, double below, double beyond);

  /// At x = -cos(pi j / (count - 1)), rounded to ten digits so that all machines agree on them.
  [[nodiscard]] const std::vector<double>& nodes() const { return nodes_; }
  [[nodiscard]] double x(double v) const;
  [[nodiscard]] double dx_dv(double v) const;
  /// The j for which v lies between the nodes j and j + 1.
  [[nodiscard]] std::size_t interval(double v) const;

 private:
  [[nodiscard]] double u(double v) const;

  double below_;
  double beyond_;
  double middle_;
  double half_width_;
  std::vector<double> nodes_;
};

/// Orbits laid out for interpolation. The grid with 2n - 1 nodes along an axis holds that with n,
/// bit for bit. The axes are part of the table format.
struct ChebyshevGrid {
  static constexpr int fewest_nodes = 3;
  static constexpr int most_nodes = 129;

  TableDomain domain;
  int gap_nodes = 0;
  int e_nodes = 0;

  [[nodiscard]] Axis gap_axis() const;
  [[nodiscard]] Axis e_axis() const;
  /// The gap varies fastest, and both rise.
  [[nodiscard]] std::vector<Orbit> orbits() const;

  friend bool operator==(const ChebyshevGrid&, const ChebyshevGrid&) = default;
};

/// Throws InputError unless both ranges rise, hold only bound orbits, and have a fit count of
/// nodes.
void validate(const ChebyshevGrid& grid);

}  // namespace apsis
