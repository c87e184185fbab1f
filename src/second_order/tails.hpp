#pragma once

// The two sums over l, with their tails.

#include <span>
#include <vector>

#include "second_order/measured.hpp"

namespace apsis::second_order {

/// One l of a sum that is split at the particle.
struct SplitTerm {
  std::vector<double> by_sample;  ///< each with its weight in the mean over time
  double noise = 0;               ///< which the fit amplifies
  double bias = 0;                ///< an error that is smooth in l, which it does not
};

/// The sum over all l of terms from which their limit B has been taken. The tail is fitted by
/// 1/((2l-1)(2l+3)), 1/((2l-3)(2l-1)(2l+3)(2l+5)), ..., with the number of those, and the spacing
/// of the fitted terms, that give the least error. The terms below `first_clean` do not follow that
/// expansion.
[[nodiscard]] Measured split_sum(std::span<const SplitTerm> terms, int first_clean);

/// The same without the error of the rule in time, for a rule on more than half an even period.
struct FittedSum {
  Measured total;
  std::vector<double> weights;  ///< of the terms in it
};
[[nodiscard]] FittedSum fitted_sum(std::span<const SplitTerm> terms, int first_clean);

/// The first-order losses by l, continued geometrically until they are spent.
[[nodiscard]] std::vector<Measured> with_geometric_tail(std::vector<Measured> losses);

/// The sum from l = 2 of what each multipole of psi gives. Its ratio to the first-order loss of
/// that l is nearly linear in l, and so is continued.
[[nodiscard]] Measured test_sum(std::span<const Measured> terms, std::span<const Measured> losses);

}  // namespace apsis::second_order
