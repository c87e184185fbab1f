#pragma once

#include <vector>

#include "apsis/field.hpp"
#include "field/slice.hpp"
#include "field/slice_puncture.hpp"
#include "modes/sweep.hpp"

namespace apsis {

/// The fields of one (l, m) at each radius of a request.
struct FieldSamples {
  explicit FieldSamples(std::size_t radii) : retarded(radii), puncture(radii) {}

  std::vector<WithSlope<Fields>> retarded;
  std::vector<WithSlope<Fields>> puncture;
  double error = 0;  ///< absolute, but for that of the radial solver
};

/// What a single frequency and a sum over frequencies both start from.
struct FieldContext {
  FieldContext(const Orbit& orbit, const FieldRequest& given, Solver solver, int puncture_order,
               const Poll& given_poll);
  FieldContext(const FieldContext&) = delete;
  FieldContext& operator=(const FieldContext&) = delete;

  [[nodiscard]] const Trajectory& trajectory() const { return sampling.trajectory(); }
  [[nodiscard]] const Multipole& multipole() const { return mass.multipole(); }

  [[nodiscard]] bool in_tube(double r) const { return edge[inner] <= r && r <= edge[outer]; }

  const FieldRequest& request;
  const Poll& poll;
  OrbitSampling sampling;
  PointMass mass;
  BySide<double> edge;
  Sweeper sweeper;
  SlicePuncture puncture;
  double strength = 0;  ///< r times the jump at the particle
};

/// The true Fourier mode k.
[[nodiscard]] FieldSamples one_frequency(FieldContext& context, int k);

/// The sum over k on the slice of the given time.
[[nodiscard]] FieldSamples sum_at_time(FieldContext& context, double time, double tolerance);

}  // namespace apsis
