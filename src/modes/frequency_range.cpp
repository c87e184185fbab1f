#include "modes/frequency_range.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace apsis {

FrequencyRange::FrequencyRange(const Trajectory& trajectory, int m, double cut, double floor,
                               bool radiation)
    : swept_(swept_harmonics(trajectory, m)),
      circular_(trajectory.orbit().e == 0),
      two_sided_(m > 0),  // for m = 0, -k is the partner of k
      radiation_(radiation),
      origin_(two_sided_ ? (swept_.first + swept_.last) / 2 - 3 : 0),
      // Far beyond any spectrum: 200 times the angular velocity at periapsis.
      most_modes_(static_cast<int>((m + 200) * trajectory.dphi_dt({.r = trajectory.periapsis()}) /
                                   trajectory.constants().radial_frequency)),
      cut_(cut),
      floor_(floor),
      first_(origin_) {}

std::optional<int> FrequencyRange::next() {
  if (sizes_.empty()) return origin_;
  if (circular_) return std::nullopt;
  if (direction_ > 0 && side_is_done()) direction_ = two_sided_ ? -1 : 0;
  if (direction_ < 0 && side_is_done()) direction_ = 0;
  if (direction_ == 0) return std::nullopt;
  return direction_ > 0 ? first_ + static_cast<int>(sizes_.size()) : first_ - lane_count;
}

void FrequencyRange::record(const Lanes& sizes) {
  for (int i = 0; i < lane_count; ++i) {
    if (direction_ > 0) {
      sizes_.push_back(lane(sizes, i));
    } else {
      sizes_.push_front(lane(sizes, lane_count - 1 - i));
      --first_;
    }
  }
  total_ += sum_of_lanes(sizes);
  if (!std::isfinite(total_)) throw std::runtime_error("a mode is not finite");
}

int FrequencyRange::beyond_heart() const {
  return direction_ > 0 ? first_ + static_cast<int>(sizes_.size()) - 1 - swept_.last
                        : swept_.first - first_;
}

double FrequencyRange::at_edge(int skip, int count) const {
  double sum = 0;
  for (int n = skip; n < skip + count; ++n)
    sum += sizes_[direction_ > 0 ? sizes_.size() - 1 - n : n];
  return sum;
}

double FrequencyRange::expected() const {
  if (sizes_.empty() || beyond_heart() < 2) return std::numeric_limits<double>::infinity();
  return 2 * at_edge(0, lane_count / 2);
}

bool FrequencyRange::side_is_done() {
  const int stretch = std::max(2, static_cast<int>(sizes_.size()) / 16);
  if (beyond_heart() < stretch) {
    // In the heart the dips are deep, so the stretch must be long and far below the cut.
    const int lobes = std::max(lane_count, swept_.size() / 4);
    if (!radiation_ || direction_ > 0 || std::ssize(sizes_) < 2 * lobes) return false;
    const double last = at_edge(0, lobes);
    if (last > 0.1 * std::min(cut_, at_edge(lobes, lobes))) return false;
    tail_ += last;
    return true;
  }
  const double last = at_edge(0, stretch);
  const double before = at_edge(stretch, stretch);
  const double ratio = std::min(last / (before + 1e-300), 0.9);
  const double tail = last * std::max(0.5, 1.5 * ratio / (1 - ratio));

  const bool falling = last <= before || last < 1e-6 * cut_;
  // The floor is not known well, so a plateau anywhere near it counts too.
  const bool at_floor = last <= (ratio > 0.6 ? 1000 : 1) * stretch * floor_ * total_;
  if (!(falling && tail <= cut_ / 2) && !at_floor && beyond_heart() < most_modes_) return false;
  if (at_floor) {
    noise_ += std::min(tail, last);
  } else {
    tail_ += tail;
  }
  return true;
}

}  // namespace apsis
