#include "force/verdict.hpp"

#include <fmt/format.h>

namespace apsis {

void Verdict::judge(std::string_view what, const ModeSum& sum, double other_error, double aim,
                    double promise) {
  const double error = (sum.error() + other_error) * (1 + series_share);
  const double floor = sum.noise_error + other_error;
  // Go on while the tail is a fair part of the error, or while losing it would meet the aim.
  const bool worth_it = sum.tail_error > 0.3 * floor || floor < 0.85 * tolerance * aim;
  more_l = more_l || (error > tolerance * aim && worth_it);
  if (error > tolerance * promise) {
    misses.push_back(
        fmt::format("the {} misses the tolerance {:g}: its relative error may be {:.1e}", what,
                    tolerance, error / promise));
  }
}

void Verdict::check(std::string_view what, double gap, double allowed) {
  if (gap <= allowed) return;
  misses.push_back(
      fmt::format("{} by {:.1e}, where the reported errors allow {:.1e}: do not trust them", what,
                  gap, allowed));
}

}  // namespace apsis
