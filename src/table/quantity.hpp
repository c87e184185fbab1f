#pragma once

// The functions that a table interpolates: each is a known factor times a smooth surface.

#include <span>
#include <vector>

#include "table/surface.hpp"

namespace apsis {

/// The powers in p^a (1 - e^2)^b (p - 6 - 2e)^c (p - 6 + 2e)^d, which is divided out before
/// interpolating.
struct Scaling {
  double p = 0;
  double one_minus_e2 = 0;
  double gap = 0;
  double mirrored_gap = 0;

  [[nodiscard]] Interpolated at(const Orbit& orbit) const;
};

/// What the stored orbits' own errors, given at the nodes, leave at a place between them.
[[nodiscard]] double inherited_error(std::span<const double> node_errors, const Place& place);

/// A number for each orbit, such as a flux.
class ScalarQuantity {
 public:
  struct Sample {
    Orbit orbit;
    double value = 0;
    double error = 0;
  };

  /// The quantity vanishes as e^order.
  ScalarQuantity(const Interpolator& grid, std::span<const Sample> samples, const Scaling& scaling,
                 int order = 0);

  [[nodiscard]] Interpolated at(const Place& place) const;

 private:
  Scaling scaling_;
  int order_;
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
