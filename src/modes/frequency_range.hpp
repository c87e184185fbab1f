#pragma once

#include <deque>
#include <optional>

#include "source/batch.hpp"

namespace apsis {

/// Finds the harmonics k that one (l, m) needs: upwards from the heart of the spectrum, then
/// downwards. Spectra are skewed and have dips, so a side ends on a stretch of small modes that is
/// also falling; or at the rounding floor, past which a sum would only gather noise.
class FrequencyRange {
 public:
  /// The modes left out should add up to no more than `cut`. Rounding puts a floor of `floor` times
  /// the sum of all sizes under each. Radiation comes mostly from periapsis, so its spectrum may
  /// end well above the slow end of the heart.
  FrequencyRange(const Trajectory& trajectory, int m, double cut, double floor,
                 bool radiation = false);

  /// The k at which one batch starts.
  [[nodiscard]] int origin() const { return origin_; }

  /// The first k of the next batch, if one is needed.
  [[nodiscard]] std::optional<int> next();

  /// The size of each mode of that batch.
  void record(const Lanes& sizes);

  /// A generous guess at the summed size of the next batch.
  [[nodiscard]] double expected() const;

  [[nodiscard]] double total() const { return total_; }
  /// An estimate of the summed size of the modes left out.
  [[nodiscard]] double tail() const { return tail_; }
  /// The same for a side that ended at the floor, where what is left out hides below the noise.
  [[nodiscard]] double noise() const { return noise_; }

 private:
  [[nodiscard]] bool side_is_done();
  /// How far the current side has gone past the swept harmonics.
  [[nodiscard]] int beyond_heart() const;
  /// The summed size of `count` modes at the current side, from `skip` in.
  [[nodiscard]] double at_edge(int skip, int count) const;

  Band swept_;
  bool circular_;
  bool two_sided_;
  bool radiation_;
  int origin_;
  int most_modes_;  ///< on one side
  double cut_;
  double floor_;

  int direction_ = 1;  ///< 0 when done
  int first_;          ///< the k of sizes_.front()
  std::deque<double> sizes_;
  double total_ = 0;
  double tail_ = 0;
  double noise_ = 0;
};

}  // namespace apsis
