#pragma once

// The functions that a table interpolates: each is a known factor times a smooth surface.

#include <span>
#include <vector>

#include "table/scaling.hpp"
#include "table/surface.hpp"

namespace apsis {

/// A number and its absolute error.
struct Measured {
  double value = 0;
  double error = 0;
};

/// a x + b y, for exact a and b.
[[nodiscard]] Measured combination(double a, const Measured& x, double b, const Measured& y);

/// Errors that vary smoothly pass through unchanged, and those that jump from node to node are
/// magnified by the Lebesgue constant, about 2 along each axis, but also show in Surface::error.
inline constexpr double inherited_margin = 2;

/// What the stored orbits' own errors, given at the nodes, leave at a place between them.
[[nodiscard]] double inherited_error(std::span<const double> node_errors, const Place& place);

/// A number for each orbit, such as a flux.
class ScalarQuantity {
 public:
  /// Whether the samples at e = 0 mean anything. A quantity that vanishes there needs none.
  enum class Circles { known, unknown };

  /// The samples are in the order of the grid's orbits.
  ScalarQuantity(const Interpolator& grid, std::span<const Measured> samples,
                 const Scaling& scaling, Circles circles = Circles::known);

  [[nodiscard]] Interpolated at(const Place& place) const;
  /// An estimate of the error of dp d_dp + de d_de.
  [[nodiscard]] double slope_error(const Place& place, double dp, double de) const;

 private:
  [[nodiscard]] Interpolated factor(const Orbit& orbit) const;

  Scaling scaling_;
  Surface surface_;
  std::vector<double> node_errors_;  ///< of the surface
};

/// The cosine or sine series of one component of the force. Harmonic n vanishes as e^n, or as the
/// highest power that the grid can impose.
class SeriesQuantity {
 public:
  struct Sample {
    Orbit orbit;
    std::span<const double> coefficients;
  };

  /// All samples have the same number of coefficients.
  SeriesQuantity(const Interpolator& grid, std::span<const Sample> samples, const Scaling& scaling,
                 ResonantForm form);

  [[nodiscard]] std::vector<double> values(const Place& place) const;
  /// The coefficients with the errors of interpolation alone.
  [[nodiscard]] std::vector<Interpolated> at(const Place& place) const;

 private:
  Scaling scaling_;
  std::vector<Behaviour> behaviours_;
  std::vector<Surface> surfaces_;
};

}  // namespace apsis
