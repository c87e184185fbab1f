#include "source/effective_source.hpp"

#include <algorithm>
#include <utility>

namespace apsis {

EffectiveSource::EffectiveSource(const PointMass& mass, const SmoothSteps& steps,
                                 PunctureSpectrum spectrum, double accuracy, Poll poll)
    : mass_(mass),
      steps_(steps),
      spectrum_(std::move(spectrum)),
      accuracy_(accuracy),
      poll_(std::move(poll)) {}

Worldtube EffectiveSource::tube_for(const Band& band) const {
  const auto [l, m] = mass_.multipole();
  const Trajectory& trajectory = mass_.trajectory();
  const double fastest = std::max(std::abs(trajectory.frequency(m, band.first)),
                                  std::abs(trajectory.frequency(m, band.last)));
  return {trajectory, l, fastest, steps_.width(), accuracy_};
}

// The field needs the harmonics that the puncture has, and a few more to see that it has ended.
// Each window convolves the whole band, so take them all at once if memory allows, and otherwise go
// on in the direction that the batches take.
Band EffectiveSource::next_window(const Batch& batch) const {
  constexpr double memory = 200e6;  // bytes
  const Band& band = spectrum_.band();
  const int margin = lane_count * (1 + band.size() / (16 * lane_count));
  Band wanted{band.first - margin, band.last + margin};
  if (mass_.multipole().m == 0) wanted.first = 0;
  const int extra = lane_count * (1 + wanted.size() / (8 * lane_count));
  if (batch.first_k > wanted.last) wanted = {batch.first_k, batch.last_k() + extra};
  if (batch.first_k < wanted.first) wanted = {batch.first_k - extra, batch.last_k()};

  const double bytes_per_batch = 2.0 * sizeof(Complex<Lanes>) * steps_.count() *
                                 slot_count(mass_.multipole().parity()) *
                                 static_cast<double>(tube_for(wanted).nodes().size());
  const int most = lane_count * std::max(1, static_cast<int>(memory / bytes_per_batch));
  if (wanted.size() <= most) return wanted;
  if (window_.size() > 0 && batch.first_k < window_.first) {
    return {std::max(wanted.first, batch.last_k() + 1 - most), batch.last_k()};
  }
  return {batch.first_k, std::min(wanted.last, batch.first_k + most - 1)};
}

const Worldtube& EffectiveSource::prepare(const Batch& batch) {
  if (!tube_ || !window_.contains(batch.first_k)) {
    window_ = next_window(batch);
    tube_ = tube_for(window_);
    operators_.clear();
    for (const double r : tube_->nodes()) operators_.emplace_back(mass_.multipole(), r);
    convolve();
  }
  return *tube_;  // NOLINT(*-unchecked-optional-access)
}

std::size_t EffectiveSource::index(int first_k, int step, Side side) const {
  const std::size_t batch = (first_k - window_.first) / lane_count;
  return ((batch * steps_.count() + step) * 2 + side) * operators_.size() *
         slot_count(mass_.multipole().parity());
}

void EffectiveSource::convolve() {
  const Band& band = spectrum_.band();
  const int slots = slot_count(mass_.multipole().parity());
  HeavisideConvolution heaviside(mass_.trajectory(), *tube_, band, window_);
  remainders_.resize(index(window_.last + 1, 0, outer));
  std::vector<Batch> batches;
  for (int k = band.first; k <= band.last; k += lane_count) {
    batches.emplace_back(mass_.trajectory(), mass_.multipole().m, k);
  }
  std::vector<std::vector<std::complex<double>>> series(slots);
  for (auto& one : series) one.resize(heaviside.size());

  for (int node = 0; node < static_cast<int>(operators_.size()); ++node) {
    const double r = tube_->nodes()[node];
    for (const Side side : sides) {
      if (poll_) poll_();
      heaviside.select(node, opposite(side));
      const Lanes sign = side == outer ? 1.0 : -1.0;  // S(+) - S(-) is -E[kink]
      for (int step = 0; step < steps_.count(); ++step) {
        const std::array<double, 3> profile = steps_.profile(step, side, r);
        vectorised([&] {
          for (const Batch& batch : batches) {
            const auto kink = spectrum_.kink(step, side, batch.first_k, r, profile);
            const Slots<Lanes> source = operators_[node](batch.omega, kink[0], kink[1], kink[2]);
            for (int i = 0; i < slots; ++i)
              store_lanes(sign * source[i], &series[i][batch.first_k - band.first]);
          }
        });
        for (auto& one : series) heaviside.apply(one);
        vectorised([&] {
          for (int k = window_.first; k <= window_.last; k += lane_count) {
            Complex<Lanes>* const out =
                &remainders_[index(k, step, side) + static_cast<std::size_t>(node) * slots];
            for (int i = 0; i < slots; ++i) out[i] = load_lanes(&series[i][k - window_.first]);
          }
        });
      }
    }
  }
}

const ExtendedSourceModes& EffectiveSource::modes(const Batch& batch, int step) {
  const int slots = slot_count(mass_.multipole().parity());
  const std::span<const double> nodes = tube_->nodes();
  modes_.extended.resize(nodes.size());
  for (auto& remainder : modes_.remainder) remainder.resize(nodes.size());
  vectorised([&] {
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      const auto mean = spectrum_.mean(step, batch.first_k, nodes[node]);
      const Slots<Lanes> source = operators_[node](batch.omega, mean[0], mean[1], mean[2]);
      for (int i = 0; i < slots; ++i) {
        modes_.extended[node][i] = -source[i];
        for (const Side side : sides) {
          modes_.remainder[side][node][i] =
              remainders_[index(batch.first_k, step, side) + node * slots + i];
        }
      }
    }
  });
  const Parity parity = mass_.multipole().parity();
  for (const Side side : sides) {
    const double r = tube_->edge()[side];
    const auto kink = spectrum_.kink(step, opposite(side), batch.first_k, r,
                                     steps_.profile(step, opposite(side), r));
    auto& [value, slope] = modes_.puncture_at_edge[side] = puncture(batch, step, r);
    add_scaled(value, side == outer ? 1 : -1, kink[0], parity);
    add_scaled(slope, side == outer ? 1 : -1, kink[1], parity);
  }
  return modes_;
}

WithSlope<Slots<Lanes>> EffectiveSource::puncture(const Batch& batch, int step, double r) const {
  const auto mean = spectrum_.mean(step, batch.first_k, r);
  return {mean[0], mean[1]};
}

}  // namespace apsis
