#pragma once

// The residual field from an extended source, by variation of parameters. Inside the worldtube
// we solve for h - P and outside it for h, so the solution jumps by the puncture at both edges. The
// true source fixes the amplitudes outside; the extended source continues them inwards. Together,
//
//   c_outer(r) = -[P(-)]_inner edge + int_{r' < r} A_outer extended + int A_outer remainder_outer,
//   c_inner(r) = -[P(+)]_outer edge + int_{r' > r} A_inner extended + int A_inner remainder_inner,
//
// and U c_outer + V c_inner, summed over k, converges exponentially at the particle.

#include <span>
#include <vector>

#include "modes/retarded_batch.hpp"
#include "source/extended_source.hpp"
#include "source/smooth_steps.hpp"

namespace apsis {

class ResidualField {
 public:
  /// Both must outlive it. The radii ascend.
  ResidualField(const SmoothSteps& steps, std::span<const double> radii)
      : steps_(&steps), radii_(radii) {}

  /// c_outer at the jth radius in entry 2j, and c_inner in 2j + 1, for a batch that the source has
  /// prepared on `tube`.
  void solve(const Batch& batch, const Worldtube& tube, const GreenFunction<Lanes>& green,
             ExtendedSource& source, std::vector<Amplitudes>& amplitudes);

 private:
  void update_weights(const Worldtube& tube);

  const SmoothSteps* steps_;
  std::span<const double> radii_;
  std::vector<double> nodes_;                         ///< those for which the weights were made
  std::vector<BySide<std::vector<double>>> weights_;  ///< below and above each radius
  std::vector<Slots<Lanes>> density_;
  std::vector<std::size_t> varying_;
};

}  // namespace apsis
