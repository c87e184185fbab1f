#pragma once

#include "job/job.hpp"
#include "second_order/plan.hpp"

namespace apsis::second_order {

/// What an attempt ends with.
struct Verdict {
  Result result;
  /// The largest error along each axis, over what the tolerance allows.
  std::array<double, axis_count> excess{};
  double worst = 0;  ///< the same for their sum
};

}  // namespace apsis::second_order
