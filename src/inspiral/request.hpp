#pragma once

// What all three methods share: the checks on a request, where an inspiral must stop, and the
// times to report.

#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include "apsis/inspiral.hpp"
#include "table/chebyshev_grid.hpp"

namespace apsis::inspiral {

inline constexpr double largest_p = 1e6;
inline constexpr double largest_e = 0.999;

/// The reason, if any, why an inspiral cannot pass through this orbit.
[[nodiscard]] inline std::optional<InspiralStop> obstacle(const ForceModel& model,
                                                          const Orbit& orbit, double margin) {
  if (!(gap_of(orbit) >= margin)) return InspiralStop::separatrix;
  if (orbit.e > largest_e || orbit.p > largest_p) return InspiralStop::escape;
  if (!model.contains(orbit)) return InspiralStop::edge;
  return std::nullopt;
}

/// These throw InputError.
void require_inside(const ForceModel& model, const Orbit& orbit);
void validate_start(const ForceModel& model, const InspiralStart& start,
                    const InspiralSettings& settings);
void validate_flight(double mass_ratio, const Sampling& sampling);

/// The time beyond which nothing is wanted; infinite for a whole inspiral.
[[nodiscard]] double last_time(const Sampling& sampling);

/// The list of times, or else an even spread from 0 to `end`.
[[nodiscard]] std::vector<double> sample_times(const Sampling& sampling, double end);

/// The angle that an error of the eccentricity vector subtends.
[[nodiscard]] inline double chi_error_from_e(const InspiralPoint& point) {
  return point.e_error < point.e ? std::asin(point.e_error / point.e) : std::numbers::pi;
}

/// Gives a point at t = 0 the user's own numbers, unrounded.
inline void set_to_start(InspiralPoint& point, const InspiralStart& start) {
  point.p = start.orbit.p;
  point.e = start.orbit.e;
  point.chi = start.chi;
  point.phi = start.phi;
}

/// A result that so far holds only the request.
[[nodiscard]] Inspiral blank_inspiral(const InspiralStart& start, double mass_ratio,
                                      InspiralMethod method, const InspiralSettings& settings);

}  // namespace apsis::inspiral
