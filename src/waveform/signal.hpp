#pragma once

#include <vector>

#include "waveform/selection.hpp"
#include "waveform/time_sum.hpp"

namespace apsis::waveform {

/// What a Waveform holds.
struct Signal {
  WaveformSummary summary;
  std::vector<Members> members;  ///< of the summary's modes
  std::vector<ModeSegment> segments;
  double scale = 1;  ///< mu / D, in the unit of the strain
  double tolerance = 0;
  int threads = 1;
  TimeSum observed;

  /// Picks the modes, and fits them.
  Signal(const Emitter& emitter, const Observer& observer, double strain_unit,
         const WaveformSettings& settings, const Poll& poll);

  /// The sum with one coupling for each of the summary's modes.
  [[nodiscard]] TimeSum sum(std::vector<Coupling> coupled) const;
};

}  // namespace apsis::waveform
