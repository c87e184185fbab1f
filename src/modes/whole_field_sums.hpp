#pragma once

#include <span>
#include <vector>

#include "modes/sweep.hpp"

namespace apsis {

/// Many real series, each summed as a_k cos(k q) and as a_k sin(k q) at the same phases q.
class FourierSums {
 public:
  FourierSums(std::span<const double> phases, std::size_t rows);

  /// Readies the harmonics of a batch, with their weights.
  void begin(const ModeBatch& batch);

  /// Adds one term to each of consecutive rows, at least at the phases from <= j < to.
  void add(std::size_t first_row, std::span<const Lanes> terms, std::size_t from, std::size_t to);

  /// The sum of a_k exp(-i k q).
  [[nodiscard]] std::complex<double> operator()(std::size_t row, std::size_t phase) const {
    return conj(complex_lane(sums_[row * groups_ + phase / lane_count], phase % lane_count));
  }

 private:
  std::vector<double> phases_;
  std::size_t groups_;                 ///< of eight phases, one in each lane
  std::vector<Complex<Lanes>> steps_;  ///< exp(i q), by group
  std::vector<Complex<Lanes>> table_;  ///< weight exp(i k q), by [group][harmonic]
  std::vector<Complex<Lanes>> sums_;   ///< by [row][group]
};

}  // namespace apsis
