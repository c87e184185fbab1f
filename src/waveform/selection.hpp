#pragma once

// Which modes to sum. One set serves the whole signal, since a mode that came and went would spread
// power over all frequencies.

#include <span>
#include <string>
#include <vector>

#include "waveform/segments.hpp"

namespace apsis::waveform {

/// Which members of a pair are summed.
struct Members {
  bool own = true;
  bool partner = true;
};

struct Selection {
  std::vector<std::size_t> kept;  ///< rising places in Emitter::modes
  std::vector<Members> members;   ///< of each
  double peak = 0;                ///< as in WaveformSummary, in mu / D
  double error = 0;               ///< in mu / D: the modes dropped, and the emitter's own
  double emitter_error = 0;       ///< the latter alone
  double highest_frequency = 0;
  std::vector<ModeIndex> absent;  ///< listed, but too weak for the emitter to have them
};

/// Throws InputError for a listed mode that does not exist, or if the emitter has none of them.
[[nodiscard]] Selection select_modes(const Emitter& emitter, std::span<const Motion> motion,
                                     const Observer& observer, const WaveformSettings& settings);

}  // namespace apsis::waveform
