#pragma once

/// What the solver accepts. Inside these a run ends with an honest error; outside it is refused.
namespace apsis::limits {

inline constexpr double largest_e = 0.95;
inline constexpr double largest_p = 1e4;
inline constexpr double smallest_gap = 1e-5;  ///< p - 6 - 2e
inline constexpr double smallest_tolerance = 1e-14;
inline constexpr double largest_tolerance = 0.1;
inline constexpr int largest_l = 60;
inline constexpr int largest_puncture_order = 12;

}  // namespace apsis::limits
