#pragma once

#include <functional>
#include <span>
#include <vector>

#include "waveform/segments.hpp"

namespace apsis::waveform {

/// How many multiples of the step lie from 0 to `end`. Throws InputError for a step that is not
/// positive, or gives more than 1e12.
[[nodiscard]] std::size_t sample_count(double end, double step);

/// The signal at a time outside its span: 0, unless the time is not a number.
[[nodiscard]] inline double outside(double t) { return std::isnan(t) ? t : 0; }

/// The sum of the harmonics at given times. A sample costs a few complex exponentials, and then 16
/// multiply-adds for each harmonic: its exponential is that of a neighbour in m and n, times
/// exp(-i q_phi) or exp(-+i q_r), and its amplitudes are parabolas on short pieces of a segment.
class TimeSum {
 public:
  /// Takes h+ and hx at the times from the place `first` on. It is called from all the threads.
  using Store =
      std::function<void(std::size_t first, std::span<const double>, std::span<const double>)>;

  /// The parabolas add `error` to the strain at most.
  TimeSum(std::vector<StrainSegment> segments, double error);
  TimeSum() = default;

  [[nodiscard]] const std::vector<StrainSegment>& segments() const { return segments_; }

  void sample(const WaveAxis& times, int threads, const Poll& poll, const Store& store) const;

 private:
  void sample_block(const WaveAxis& times, std::size_t first, const Store& store) const;

  std::vector<StrainSegment> segments_;
  std::vector<double> pieces_;  ///< how many each segment has
};

}  // namespace apsis::waveform
