#pragma once

#include <string>
#include <vector>

#include "force/block_result.hpp"
#include "force/mode_sum.hpp"
#include "force/plan.hpp"

namespace apsis {

/// Sums the multipoles l = 0, 1, 2, ... of one orbit as they arrive, and judges the sum.
class Reduction {
 public:
  Reduction(const Problem& problem, const Attempt& attempt);

  [[nodiscard]] const Plan& plan() const { return plan_; }
  /// How many samples a block has.
  [[nodiscard]] std::size_t sample_count(int l) const { return around_[grid_of(l)].size(); }
  [[nodiscard]] int last_l() const { return static_cast<int>(multipoles_.size()) - 1; }

  /// Takes the next l, summed over m.
  void add(BlockResult multipole);

  struct Verdict {
    bool more_l = false;              ///< a higher lmax would mend an error
    bool more_samples = false;        ///< so would a finer grid along the orbit
    std::vector<std::string> misses;  ///< each error above its tolerance, in words
  };
  [[nodiscard]] Verdict verdict() const;

  [[nodiscard]] ForceResult result() const;

 private:
  /// The conservative or dissipative part of some quantities, each scaled by its power of r.
  struct Part {
    int first;
    int count;
    bool conservative;
    std::vector<LMode> modes;  ///< by [quantity][sample of the fine grid]
    std::array<std::vector<double>, 2>
        by_grid;  ///< the plain sums of the modes sampled on each grid
  };

  void add_force(const BlockResult& multipole, int l);
  [[nodiscard]] ModeSum sum(const Part& part) const;
  [[nodiscard]] double sampling_error(const Part& part) const;
  [[nodiscard]] ModeSum redshift() const;
  [[nodiscard]] ModeSum flux(std::size_t index) const;
  void fill_force(ForceResult& result) const;

  Problem problem_;
  Trajectory trajectory_;
  Plan plan_;
  std::array<std::vector<Particle>, 2> around_;  ///< the samples of a whole period
  std::vector<BlockResult> multipoles_;
  BlockResult total_;
  Part conservative_{force_t, 3, true, {}, {}};
  Part dissipative_{force_t, 3, false, {}, {}};
  Part metric_conservative_{metric_tt, 7, true, {}, {}};
  Part metric_dissipative_{metric_tt, 7, false, {}, {}};
  std::vector<LMode> redshift_;
  std::array<std::vector<LMode>, 4> fluxes_;
};

}  // namespace apsis
