#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "force/mode_sum.hpp"

namespace apsis {

/// Of an error, the fraction that the final Fourier series may add by leaving out harmonics.
inline constexpr double series_share = 0.05;

/// What the sums so far say about a run.
struct Verdict {
  double tolerance = 0;
  bool more_l = false;                ///< a higher lmax would mend an error
  bool more_samples = false;          ///< so would a finer grid along the orbit
  std::vector<std::string> misses{};  ///< each error above its tolerance and failed check, in words

  /// `aim` is the scale that decides when to stop, and `promise` the one that the tolerance refers
  /// to. No lmax mends `other_error`.
  void judge(std::string_view what, const ModeSum& sum, double other_error, double aim,
             double promise);

  /// Two routes to one number differ by `gap`, and their errors add up to `allowed`.
  void check(std::string_view what, double gap, double allowed);
};

}  // namespace apsis
