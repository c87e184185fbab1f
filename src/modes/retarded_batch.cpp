#include "modes/retarded_batch.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace apsis {

RetardedBatch::RetardedBatch(OrbitSampling& sampling, const SweepRequest& request,
                             const PointLayout& layout)
    : trajectory_(&sampling.trajectory()),
      request_(&request),
      layout_(&layout),
      point_source_(sampling, PointMass(*trajectory_, request.multipole), request.step_width) {
  for (const FieldPoint& point : request.points) {
    const auto same = [&](const SampledShare& share) {
      return share.index == point.share && share.side == point.side;
    };
    if (point.share < 0 || std::ranges::any_of(shares_, same)) continue;
    shares_.push_back({point.share, point.side});
    const Share& share = request.shares.at(point.share);
    if (request.multipole.l < 2 &&
        share(trajectory_->periapsis()) != share(trajectory_->apoapsis())) {
      throw std::logic_error("a share for l < 2 must be constant");
    }
  }
}

void RetardedBatch::respond(const GreenFunction<Lanes>& green, Amplitudes& total) {
  by_node_.resize(source_.size());
  vectorised([&] {
    total = {};
    for (std::size_t node = 0; node < source_.size(); ++node) {
      for (const Side side : sides) {
        green.amplitude(side, node, source_[node], by_node_[node][side]);
        add_scaled(total[side], 1, by_node_[node][side], green.problem().parity);
      }
    }
  });
}

void RetardedBatch::solve(const Batch& batch, const Worldtube& tube,
                          const GreenFunction<Lanes>& green, PointAmplitudes<Lanes>& amplitudes) {
  const std::vector<double>& breaks = layout_->breaks;
  const int highest = std::max(std::abs(batch.first_k), std::abs(batch.last_k()));
  std::vector<Amplitudes> parts(breaks.size() + 1);
  for (std::size_t n = 0; !breaks.empty() && n <= breaks.size(); ++n) {
    point_source_.project(
        batch, tube,
        sources_between(*trajectory_, request_->multipole.l, highest, n == 0 ? 0 : breaks[n - 1],
                        n == breaks.size() ? HUGE_VAL : breaks[n]),
        source_);
    respond(green, parts[n]);
  }
  amplitudes.set_breaks(parts, green.problem().parity);
  point_source_.project(batch, tube, source_);
  respond(green, amplitudes.whole);
}

void RetardedBatch::sample_shares(const Worldtube& tube) {
  if (std::ranges::equal(nodes_, tube.nodes())) return;
  nodes_.assign(tube.nodes().begin(), tube.nodes().end());
  for (SampledShare& share : shares_) {
    share.first = 0;
    share.weights.clear();
    // The Green function cannot grow enough across the tail of a step to lift this to rounding.
    constexpr double negligible = 1e-32;
    for (const double r : nodes_) {
      const double weight = request_->shares[share.index](r);
      if (share.weights.empty() && std::abs(weight) < negligible) {
        ++share.first;
      } else {
        share.weights.push_back(weight);
      }
    }
    while (!share.weights.empty() && std::abs(share.weights.back()) < negligible) {
      share.weights.pop_back();
    }
  }
}

void RetardedBatch::share(const Worldtube& tube, PointAmplitudes<Lanes>& amplitudes) {
  sample_shares(tube);
  amplitudes.by_share.resize(request_->shares.size());
  const Parity parity = request_->multipole.parity();
  vectorised([&] {
    for (const SampledShare& share : shares_) {
      Slots<Lanes>& sum = amplitudes.by_share[share.index][share.side] = {};
      for (std::size_t n = 0; n < share.weights.size(); ++n) {
        add_scaled(sum, share.weights[n], by_node_[share.first + n][share.side], parity);
      }
    }
  });
}

std::vector<WeightedParticle> sources_between(const Trajectory& trajectory, int l, int k,
                                              double low, double high) {
  const double whirl =
      trajectory.dphi_dt({.r = trajectory.periapsis()}) / trajectory.constants().radial_frequency;
  return quadrature_between(trajectory, low, high, 2 * std::abs(k) + (2 * l + 4) * whirl);
}

}  // namespace apsis
