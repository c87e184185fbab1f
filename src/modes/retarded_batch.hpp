#pragma once

#include <optional>
#include <vector>

#include "modes/point_layout.hpp"
#include "source/point_source.hpp"

namespace apsis {

/// Coefficients of U and of V.
using Amplitudes = BySide<Slots<Lanes>>;

/// The response of the Green function to the point mass, in double precision, for the batches of
/// one sweep.
class RetardedBatch {
 public:
  /// The arguments must outlive it.
  RetardedBatch(OrbitSampling& sampling, const SweepRequest& request, const PointLayout& layout);

  /// The amplitudes of the whole orbit and of the true modes, from a Green function on `tube`.
  void solve(const Batch& batch, const Worldtube& tube, const GreenFunction<Lanes>& green,
             PointAmplitudes<Lanes>& amplitudes);

  /// The amplitudes of the shares, for the batch last solved.
  void share(const Worldtube& tube, PointAmplitudes<Lanes>& amplitudes);

 private:
  /// A share at the nodes from `first` on; at the others it is negligible.
  struct SampledShare {
    int index;
    Side side;
    std::size_t first = 0;
    std::vector<double> weights{};
  };

  void sample_shares(const Worldtube& tube);
  /// Applies the Green function to `source_`, node by node.
  void respond(const GreenFunction<Lanes>& green, Amplitudes& total);

  const Trajectory* trajectory_;
  const SweepRequest* request_;
  const PointLayout* layout_;
  PointSource point_source_;
  std::vector<Slots<Lanes>> source_;
  std::vector<Amplitudes> by_node_;
  std::vector<double> nodes_;  ///< those at which the shares were sampled
  std::vector<SampledShare> shares_;
};

/// The part of the way out between two radii, resolved for harmonics up to |k|.
[[nodiscard]] std::vector<WeightedParticle> sources_between(const Trajectory& trajectory, int l,
                                                            int k, double low, double high);

}  // namespace apsis
