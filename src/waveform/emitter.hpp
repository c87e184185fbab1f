#pragma once

// What radiates: a motion, and the amplitudes of its modes. Times are in the user's unit.

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "apsis/waveform.hpp"
#include "waveform/polynomial.hpp"

namespace apsis::waveform {

struct Angles {
  double q_r = 0;
  double q_phi = 0;
};

struct Radiation {
  std::vector<Amplitude> amplitudes;  ///< of Emitter::modes
  double error = 0;  ///< of the strain in mu / D, from these and from the modes that are lacking
};

struct Emitter {
  Interval span;
  std::vector<ModeIndex> modes;  ///< in rising order
  std::function<Angles(double t)> angles;
  std::function<Radiation(double t)> radiation;
  /// Some of the modes, in rising order, for less than the cost of all.
  std::function<std::vector<Amplitude>(double t, std::span<const ModeIndex>)> amplitudes;
  double phase_error = 0;
  bool converged = true;
  std::vector<std::string> notes;
};

/// Of (l, m, n) and (l, -m, -n), the one that names the pair.
[[nodiscard]] inline ModeIndex pair_of(const ModeIndex& mode) {
  return mode.m > 0 || (mode.m == 0 && mode.n > 0) ? mode : ModeIndex{mode.l, -mode.m, -mode.n};
}

/// Sets `radiation` and `amplitudes` from one function, which gives all the modes.
void set_radiation(Emitter& emitter, const std::function<Radiation(double t)>& radiation);

/// `unit` is the user's unit of time in M, and `error` what the strain may lack, in mu / D.
[[nodiscard]] Emitter geodesic_emitter(const MeanStart& start, Interval span, double unit,
                                       double error, std::span<const ModeIndex> listed,
                                       const Poll& poll);

/// The span is cut to where the inspiral stops; InputError is thrown if none is left.
[[nodiscard]] Emitter inspiral_emitter(const WaveSource& source, Interval span, double unit);

}  // namespace apsis::waveform
