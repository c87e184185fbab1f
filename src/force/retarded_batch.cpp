#include "force/retarded_batch.hpp"

namespace apsis {

void RetardedBatch::solve(const Multipole& multipole, const Batch& batch, const Lanes& omega,
                          const Worldtube& tube, PointSource& source, const Wanted& wanted) {
  const Parity parity = multipole.parity();
  green_.solve(*solver_, {.l = multipole.l,
                          .parity = parity,
                          .omega = omega,
                          .edge = tube.edge(),
                          .field_radii = wanted.in_tube,
                          .source_radii = tube.nodes(),
                          .probes = wanted.probes,
                          .accuracy = wanted.accuracy});
  source.project(batch, tube, source_);
  by_node_.resize(source_.size());
  vectorised([&] {
    total_ = {};
    for (std::size_t node = 0; node < source_.size(); ++node) {
      for (const Side side : sides) {
        by_node_[node][side] = green_.amplitude(side, node, source_[node]);
        add_scaled(total_[side], 1, by_node_[node][side], parity);
      }
    }
  });
}

void RetardedBatch::share(const SmoothSteps& steps, int step, Amplitudes& sum) const {
  const RadialProblem<Lanes>& problem = green_.problem();
  vectorised([&] {
    sum = {};
    for (std::size_t node = 0; node < by_node_.size(); ++node) {
      for (const Side side : sides) {
        add_scaled(sum[side], steps.share(step, side, problem.source_radii[node]),
                   by_node_[node][side], problem.parity);
      }
    }
  });
}

}  // namespace apsis
