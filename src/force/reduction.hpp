#pragma once

#include <vector>

#include "force/flux_sum.hpp"
#include "force/plan.hpp"

namespace apsis {

/// Sums the force of the multipoles l = 0, 1, 2, ... of one orbit as they arrive, and judges the
/// sum.
class Reduction {
 public:
  Reduction(const Problem& problem, const Attempt& attempt);

  [[nodiscard]] const Plan& plan() const { return plan_; }
  /// How many samples a block has.
  [[nodiscard]] std::size_t sample_count(int l) const { return around_[grid_of(l)].size(); }

  /// Takes the next l, summed over m.
  void add(const BlockResult& multipole);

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

  [[nodiscard]] ModeSum sum(const Part& part) const;
  [[nodiscard]] double sampling_error(const Part& part) const;
  [[nodiscard]] ModeSum redshift() const;
  /// How far the mean of the force misses a flux, and how far the errors let it; both relative.
  struct Balance {
    double mismatch;
    double allowed;
  };
  [[nodiscard]] std::array<Balance, 2> flux_balance() const;
  void fill_force(ForceResult& result) const;

  Problem problem_;
  Trajectory trajectory_;
  Plan plan_;
  std::array<std::vector<Particle>, 2> around_;  ///< the samples of a whole period
  FluxSum fluxes_;
  double alpha_ = 0;
  double gauge_residual_ = 0;
  Part conservative_{force_t, 3, true, {}, {}};
  Part dissipative_{force_t, 3, false, {}, {}};
  Part metric_conservative_{metric_tt, 7, true, {}, {}};
  Part metric_dissipative_{metric_tt, 7, false, {}, {}};
  std::vector<LMode> redshift_;
};

}  // namespace apsis
