#pragma once

#include <optional>
#include <vector>

#include "radial/green_function.hpp"
#include "source/point_source.hpp"
#include "source/smooth_steps.hpp"

namespace apsis {

/// Coefficients of U and of V.
using Amplitudes = BySide<Slots<Lanes>>;

/// The Green function of one batch of frequencies, and its response to the point mass.
class RetardedBatch {
 public:
  explicit RetardedBatch(RadialSolver<Lanes>& solver) : solver_(&solver) {}

  /// Where the solutions are wanted, and how well; see RadialProblem. By default: at the two
  /// boundaries alone, to rounding.
  struct Wanted {
    std::span<const double> in_tube;
    BySide<std::span<const double>> probes{std::span(&boundaries[outer], 1),
                                           std::span(&boundaries[inner], 1)};
    RadialAccuracy accuracy{};
  };

  /// `omega` is the batch's own, but for lanes whose result will be ignored.
  void solve(const Multipole& multipole, const Batch& batch, const Lanes& omega,
             const Worldtube& tube, PointSource& source, const Wanted& wanted);

  [[nodiscard]] const GreenFunction<Lanes>& green() const { return green_; }

  /// The amplitudes outside and inside the whole orbit.
  [[nodiscard]] const Amplitudes& total() const { return total_; }

  /// The extended solutions for one smooth step.
  void share(const SmoothSteps& steps, int step, Amplitudes& sum) const;

  /// The retarded fields u_i at null infinity or on the horizon, with the default probes.
  [[nodiscard]] Slots<Lanes> at_boundary(Side side) const {
    return green_.probe(side, 0, total_[side]).value;
  }

 private:
  static constexpr BySide<double> boundaries{0, 1};

  RadialSolver<Lanes>* solver_;
  GreenFunction<Lanes> green_;
  std::vector<Slots<Lanes>> source_;
  std::vector<Amplitudes> by_node_;
  Amplitudes total_{};
};

}  // namespace apsis
