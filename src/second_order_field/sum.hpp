#pragma once

// The two parts of h2, and their sum with its checks.

#include "second_order/plan.hpp"
#include "second_order_field/outside.hpp"

namespace apsis::second_order_field {

/// What the tube gives to one mode at one radius.
struct TubePart {
  RadialFields field{};
  Fields rate{};  ///< of the first-order mode, in slow time
  Errors error{};
  std::array<double, second_order::axis_count> by_axis{};  ///< the shares in error.value
};

template <class Part>
using ByModeAndRadius = std::vector<std::vector<Part>>;

struct Sum {
  SecondOrderFieldResult result;  ///< but for the drift
  // The largest errors, over what the tolerance allows.
  double source_excess = 0;  ///< from the source on the panels
  double solver_excess = 0;
  double tube_excess = 0;
  std::array<double, second_order::axis_count> excess_by_axis{};
};

[[nodiscard]] Sum sum_of(const Plan& plan, const ByModeAndRadius<TubePart>& tube,
                         const ByModeAndRadius<OutsidePart>& outside);

}  // namespace apsis::second_order_field
