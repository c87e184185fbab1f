#pragma once

// The Fourier transform of one tone, the integral of C(t) exp(i (Phi(t) - omega t)) over the span,
// where C has a part for each polarisation. A harmonic is two tones, with opposite Phi.
//
// Stationary phase fails where omega is near the tone's frequency at an end of the span, or where
// that frequency turns round. Each such time gets a band of omega, and a zone of time, in which the
// integral is done by quadrature. Outside the bands the expansions hold: stationary phase with its
// first correction, and for each end a series in 1 / (dPhi/dt - omega).

#include <array>
#include <vector>

#include "waveform/segments.hpp"

namespace apsis::waveform {

/// For h+ and for hx.
template <class T>
using Polarised = std::array<T, 2>;

/// Adds amplitude exp(i phase) to the transform, from band.from up to but not at band.to.
struct SpectralPiece {
  Interval band;
  Polynomial<double> phase;
  Polarised<Polynomial<Amplitude>> amplitude;
};

/// The integral up to a time t that is far from stationary: exp(-i omega t) times the sum of
/// series[k] / (frequency - omega)^(k + 1).
struct EndTerm {
  static constexpr int length = 5;
  double frequency = 0;
  Polarised<std::array<Amplitude, length>> series{};
  Interval silent;  ///< the band in which a quadrature has it instead

  /// Without the exponential.
  [[nodiscard]] Amplitude operator()(int polarisation, double omega) const {
    const double u = 1 / (frequency - omega);
    Amplitude sum = 0;
    for (int k = length - 1; k >= 0; --k) sum = (sum + series[polarisation][k]) * u;
    return sum;
  }
};

struct ToneTransform {
  std::vector<SpectralPiece> pieces;  ///< those that reach omega >= 0
  std::array<EndTerm, 2> ends;        ///< of the start, with its minus sign, and of the end
  /// The integral of the squared error over omega >= 0. It is measured by the tails of the fits,
  /// the size of the correction, and the jumps where quadrature meets the expansions.
  double squared_error = 0;
};

/// Of the harmonic at this place, with Phi = sign (m q_phi + n q_r). `accuracy` is the relative
/// error to aim at.
[[nodiscard]] ToneTransform transform_tone(const std::vector<StrainSegment>& segments,
                                           std::size_t harmonic, int sign, double accuracy);

}  // namespace apsis::waveform
