#include "modes/residual_field.hpp"

#include <algorithm>

namespace apsis {

void ResidualField::update_weights(const Worldtube& tube) {
  if (std::ranges::equal(nodes_, tube.nodes())) return;
  nodes_.assign(tube.nodes().begin(), tube.nodes().end());
  weights_.clear();
  for (const double r : radii_) {
    weights_.push_back(
        {tube.weights_between(tube.edge()[inner], r), tube.weights_between(r, tube.edge()[outer])});
  }
}

void ResidualField::solve(const Batch& batch, const Worldtube& tube,
                          const GreenFunction<Lanes>& green, ExtendedSource& source,
                          std::vector<Amplitudes>& amplitudes) {
  update_weights(tube);
  const Parity parity = green.problem().parity;
  density_.resize(nodes_.size());
  amplitudes.resize(2 * radii_.size());
  for (std::size_t first = 0, end = 0; first < radii_.size(); first = end) {
    const int step = steps_->nearest(radii_[first]);
    while (end < radii_.size() && steps_->nearest(radii_[end]) == step) ++end;
    const ExtendedSourceModes& modes = source.modes(batch, step);

    vectorised([&] {
      for (const Side side : sides) {
        Slots<Lanes> common{};
        add_scaled(common, -1, green.amplitude_of(side, modes.puncture_at_edge[opposite(side)]),
                   parity);
        // The nodes of a panel that holds none of these radii weigh the same for them all.
        const std::vector<double>& shared = weights_[first][side];
        varying_.clear();
        for (std::size_t node = 0; node < nodes_.size(); ++node) {
          Slots<Lanes> merged = modes.remainder[side][node];
          if (shared[node] == weights_[end - 1][side][node]) {
            add_scaled(merged, shared[node], modes.extended[node], parity);
          } else {
            green.amplitude(side, node, modes.extended[node], density_[node]);
            varying_.push_back(node);
          }
          Slots<Lanes> amplitude;
          green.amplitude(side, node, merged, amplitude);
          add_scaled(common, 1, amplitude, parity);
        }
        for (std::size_t point = first; point < end; ++point) {
          Slots<Lanes> sum = common;
          for (const std::size_t node : varying_) {
            add_scaled(sum, weights_[point][side][node], density_[node], parity);
          }
          amplitudes[2 * point + side][side] = sum;
        }
      }
    });
  }
}

}  // namespace apsis
