#pragma once

#include <vector>

#include "force/block_result.hpp"
#include "force/verdict.hpp"
#include "job/job.hpp"

namespace apsis {

/// Sums the fluxes of the multipoles l = 0, 1, 2, ... of one orbit as they arrive.
class FluxSum {
 public:
  explicit FluxSum(Problem problem) : problem_(std::move(problem)) {}

  [[nodiscard]] int last_l() const { return static_cast<int>(by_l_.size()) - 1; }

  /// Takes the next l, summed over m.
  void add(const BlockResult& multipole);

  /// Each flux is promised relative to the total at both boundaries. A run for the fluxes alone
  /// aims at each relative to itself.
  void judge(Verdict& verdict) const;

  /// Of the flux with this index in `flux_members`.
  [[nodiscard]] ModeSum sum(std::size_t index) const;
  /// The same plus its partner at the other boundary.
  [[nodiscard]] ModeSum both_boundaries(std::size_t index) const;

  void fill(const Verdict& verdict, FluxResult& result) const;

 private:
  Problem problem_;
  std::vector<BlockSummary> by_l_;
  std::vector<ModeAmplitude> amplitudes_;
  double solver_disagreement_ = 0;
};

}  // namespace apsis
