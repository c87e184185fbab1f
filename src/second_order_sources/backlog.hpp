#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

#include "job/job.hpp"

namespace apsis::sources {

/// The blocks that a job still waits for.
class Backlog {
 public:
  void add(const Block& block, double seconds) {
    pending_[block] = {seconds};
    seconds_ += seconds;
  }

  /// The first block that is not out yet, and has its input.
  template <class IsReady>
  [[nodiscard]] std::optional<Block> draw(const IsReady& is_ready) {
    for (auto& [block, state] : pending_) {
      if (state.drawn || !is_ready(block)) continue;
      state.drawn = true;
      return block;
    }
    return std::nullopt;
  }

  /// Strikes a block off, and says whether it was waited for. Throws if its data are not finite.
  [[nodiscard]] bool settle(const Block& block, std::span<const double> data) {
    if (!contains(block)) return false;
    if (!std::ranges::all_of(data, [](double x) { return std::isfinite(x); })) {
      throw std::runtime_error("a block of second order is not finite");
    }
    done_ += pending_.extract(block).mapped().seconds;
    return true;
  }

  [[nodiscard]] bool contains(const Block& block) const { return pending_.contains(block); }
  [[nodiscard]] bool empty() const { return pending_.empty(); }
  /// The expected CPU time of every block added so far, and the share of it that is done.
  [[nodiscard]] double seconds() const { return seconds_; }
  [[nodiscard]] double fraction() const { return std::min(1.0, done_ / seconds_); }

 private:
  struct State {
    double seconds = 0;
    bool drawn = false;
  };

  std::map<Block, State> pending_;
  double seconds_ = 0;
  double done_ = 0;
};

}  // namespace apsis::sources
