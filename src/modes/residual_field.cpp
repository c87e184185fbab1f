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
  for (std::size_t first = 0, end = 0; first < radii_.size(); first = end) {
    const int step = steps_->nearest(radii_[first]);
    while (end < radii_.size() && steps_->nearest(radii_[end]) == step) ++end;
    const ExtendedSourceModes& modes = source.modes(batch, step);

    vectorised([&] {
      for (const Side side : sides) {
        Slots<Lanes> common{};
        add_scaled(common, -1, green.amplitude_of(side, modes.puncture_at_edge[opposite(side)]),
                   parity);
        const std::vector<double>& widest = weights_[side == outer ? end - 1 : first][side];
        for (std::size_t node = 0; node < nodes_.size(); ++node) {
          add_scaled(common, 1, green.amplitude(side, node, modes.remainder[side][node]), parity);
          if (widest[node] != 0)
            density_[node][side] = green.amplitude(side, node, modes.extended[node]);
        }
        for (std::size_t point = first; point < end; ++point) {
          Slots<Lanes> sum = common;
          const std::vector<double>& weights = weights_[point][side];
          for (std::size_t node = 0; node < nodes_.size(); ++node) {
            if (weights[node] != 0) add_scaled(sum, weights[node], density_[node][side], parity);
          }
          amplitudes[point][side] = sum;
        }
      }
    });
  }
}

}  // namespace apsis
