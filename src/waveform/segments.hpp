#pragma once

// A signal's slow parts as polynomials in time, on segments that shorten towards the separatrix.

#include <algorithm>
#include <span>
#include <vector>

#include "waveform/emitter.hpp"
#include "waveform/sky.hpp"

namespace apsis::waveform {

struct Motion {
  Interval time;
  Polynomial<double> q_r;
  Polynomial<double> q_phi;
};

struct ModeSegment : Motion {
  std::vector<Polynomial<Amplitude>> amplitudes;  ///< of the modes that are kept
};

/// The modes of one m and n, summed over l: h+ gains Re(plus exp(-i (m q_phi + n q_r))).
struct Harmonic {
  int m = 0;
  int n = 0;
  Polynomial<Amplitude> plus;
  Polynomial<Amplitude> cross;
};

/// All segments of a signal have the same harmonics, in the same order.
struct StrainSegment : Motion {
  std::vector<Harmonic> harmonics;
};

template <class Segment>
struct Segmented {
  std::vector<Segment> segments;  ///< in order, and without gaps
  double error = 0;               ///< the largest that is left
};

/// Halves the span until the angles are within `error` radians, or at their rounding.
[[nodiscard]] Segmented<Motion> fit_motion(const Emitter& emitter, double error);

/// Halves the segments further, until the errors of the kept amplitudes sum to `error` at most.
[[nodiscard]] Segmented<ModeSegment> fit_modes(const Emitter& emitter,
                                               std::span<const Motion> motion,
                                               std::span<const ModeIndex> kept, double error,
                                               const Poll& poll);

/// Sums over l. There is one mode and one coupling for each amplitude.
[[nodiscard]] std::vector<StrainSegment> project(std::span<const ModeSegment> segments,
                                                 std::span<const ModeIndex> modes,
                                                 std::span<const Coupling> couplings, double scale);

/// The segment that holds t, or else the nearer end.
template <class Segment>
[[nodiscard]] const Segment& segment_at(const std::vector<Segment>& segments, double t) {
  return *std::partition_point(segments.begin(), segments.end() - 1,
                               [t](const Segment& segment) { return segment.time.to <= t; });
}

}  // namespace apsis::waveform
