#pragma once

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <string_view>
#include <type_traits>

#include "apsis/error.hpp"
#include "apsis/force.hpp"

/// What the solver accepts. Inside these a run ends with an honest error; outside it is refused.
namespace apsis::limits {

inline constexpr double largest_e = 0.95;
inline constexpr double largest_p = 1e4;
inline constexpr double smallest_gap = 1e-5;  ///< p - 6 - 2e
inline constexpr double smallest_tolerance = 1e-14;
inline constexpr double largest_tolerance = 0.1;
inline constexpr int largest_l = 60;
inline constexpr int largest_puncture_order = 12;

// For fields.
inline constexpr int largest_k = 10000;
inline constexpr double largest_frequency = 20;
inline constexpr double largest_time = 1e9;
inline constexpr double largest_radius = 1e12;
inline constexpr std::size_t most_radii = 10000;

/// A value that lies on a limit may miss it by this much of itself: a few roundings, as in 19 *
/// 0.05.
inline constexpr double slack = 1e-15;

/// Throws InputError, naming the value and its range.
template <class T>
void require_within(std::string_view what, T value, T least, T most) {
  if (value >= least && value <= most) return;
  if constexpr (std::is_floating_point_v<T>) {
    if (value >= least - slack * std::abs(least) && value <= most + slack * std::abs(most)) return;
  }
  throw InputError(
      fmt::format("{} = {} is not allowed: it must lie from {} to {}", what, value, least, most));
}

}  // namespace apsis::limits

namespace apsis {

/// The user's choice, or the order that costs least at the tolerance.
[[nodiscard]] int puncture_order(const Settings& settings);

}  // namespace apsis
