#pragma once

#include <span>
#include <vector>

#include "waveform/tone.hpp"

namespace apsis::waveform {

/// Throws InputError unless the frequencies are finite and rise, from 0 or more.
void require_rising(const WaveAxis& frequencies);

/// The sum of the transforms of all the tones, at given frequencies.
class FrequencySum {
 public:
  /// Aims at a relative root mean square error of `error`.
  FrequencySum(const std::vector<StrainSegment>& segments, double error, int threads,
               const Poll& poll);

  /// The same, as measured.
  [[nodiscard]] double error() const { return error_; }

  /// The frequencies rise, from 0 or more.
  void sample(const WaveAxis& frequencies, Polarised<std::span<Amplitude>> values,
              const Poll& poll) const;

 private:
  std::vector<ToneTransform> tones_;
  std::vector<Interval> reach_;  ///< of each tone's pieces
  Interval span_;
  int threads_;
  double error_ = 0;
};

}  // namespace apsis::waveform
