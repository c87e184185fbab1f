#pragma once

// What all methods share: the checks on a request, where an inspiral must stop, and the
// times to report.

#include <cmath>
#include <new>
#include <numbers>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "apsis/inspiral.hpp"
#include "table/chebyshev_grid.hpp"

namespace apsis::inspiral {

inline constexpr double largest_p = 1e6;
inline constexpr double largest_e = 0.999;
inline constexpr double largest_mass_ratio = 0.1;

/// The reason, if any, why an inspiral cannot pass through this orbit.
[[nodiscard]] inline std::optional<InspiralStop> obstacle(const ForceModel& model,
                                                          const Orbit& orbit, double margin) {
  if (!(gap_of(orbit) >= margin)) return InspiralStop::separatrix;
  if (orbit.e > largest_e || orbit.p > largest_p) return InspiralStop::escape;
  if (!model.contains(orbit)) return InspiralStop::edge;
  return std::nullopt;
}

/// Whether the text is this lower-case name, in either case.
[[nodiscard]] bool same_name(std::string_view name, std::string_view text);
/// The place of a name in a list. Throws InputError, offering `choices`.
[[nodiscard]] std::size_t index_of(std::string_view name, std::span<const std::string_view> names,
                                   std::string_view what, std::string_view choices);

enum class Times { not_negative, either_sign };

/// These throw InputError.
void require_between(std::string_view what, double value, double least, double most);
void require_angle(std::string_view what, double angle);
void require_beyond_margin(const Orbit& start, double margin);
void validate_accuracy(double tolerance, double margin);
void validate_mass_ratio(double mass_ratio, double largest);
void validate_sampling(const Sampling& sampling, Times allowed, std::string_view unit = "M");
void require_inside(const ForceModel& model, const Orbit& orbit);
void validate_start(const ForceModel& model, const InspiralStart& start,
                    const InspiralSettings& settings);
void validate_flight(double mass_ratio, const Sampling& sampling);

/// The time beyond which nothing is wanted; infinite for a whole inspiral.
[[nodiscard]] double last_time(const Sampling& sampling);

/// The list of times, or else an even, increasing spread between 0 and `end`.
[[nodiscard]] std::vector<double> sample_times(const Sampling& sampling, double end);

[[nodiscard]] std::size_t sample_count(const Sampling& sampling);
/// Throws the InputError for more samples than memory holds.
[[noreturn]] void refuse_samples(std::size_t count, std::size_t bytes_each);

/// Makes room for the points first, so that too many are refused at once, and then calls `fill`.
template <class Point>
void fill_points(std::vector<Point>& points, const Sampling& sampling, const auto& fill) {
  try {
    points.reserve(sample_count(sampling) + 1);  // direct integration adds its end
    fill();
  } catch (const std::bad_alloc&) {
    refuse_samples(sample_count(sampling), sizeof(Point) + sizeof(double));
  }
}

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
