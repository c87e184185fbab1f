#pragma once

// The gravitational waves of a complete inspiral or of a geodesic,
//
//   h+ - i hx = (mu / D) sum A_lmn(p, e) (-2)Y_lm(theta, phi) exp(-i (m q_phi + n q_r)),
//
// against the retarded time t - r*. docs/waveform.md gives the conventions and the method.

#include <complex>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "apsis/complete_inspiral.hpp"
#include "apsis/table.hpp"

namespace apsis {

struct WaveSource {
  MeanStart start;
  /// A mass ratio of 0 gives the geodesic, from modes solved on the spot.
  Binary binary;
  /// The mass M of the expansion. With it times are in seconds, and without it in M.
  std::optional<double> solar_masses;
  CompleteSettings inspiral;
  /// Holds the amplitudes and the losses. By default, the tables that come with Apsis.
  std::optional<Table> table;
  /// Drives the inspiral in place of the table.
  std::shared_ptr<const LossModel> losses;

  /// Sets the binary and M = m1 + m2 for the expansion in the symmetric ratio.
  void set_masses(double m1, double m2);
};

struct Observer {
  double theta = 0;  ///< from the orbit's angular momentum, from 0 to pi
  double phi = 0;
  double psi = 0;  ///< turns the polarisations: h+ - i hx gains the factor exp(-2 i psi)
  /// The luminosity distance. Without it the strain is in mu / D.
  std::optional<double> gigaparsecs;
};

/// The observer in the solar system, in the detector frame of FastEMRIWaveforms. The angles are the
/// ecliptic colatitude and longitude of the source, and those of the orbit's angular momentum.
[[nodiscard]] Observer observer_on_sky(double q_s, double phi_s, double q_k, double phi_k);

struct WaveformSettings {
  /// The error of h+ - i hx at any time, relative to the peak strain, given the phases.
  double tolerance = 1e-4;
  /// Sum these, and not the modes that the tolerance picks. Here m and n may have either sign.
  std::vector<ModeIndex> modes;
  bool partners = true;  ///< each listed mode brings (l, -m, -n)
  /// Or drop the weakest modes that hold this share of the power, as FastEMRIWaveforms does.
  std::optional<double> dropped_power;
  /// Pick the modes for `multipole`, and not for the observer.
  bool every_direction = false;
  int threads = 1;  ///< changes no bit of the result
};

/// Times or frequencies: a list, which must outlive the axis, or the multiples of a step.
class WaveAxis {
 public:
  explicit WaveAxis(std::span<const double> values) : values_(values), size_(values.size()) {}
  WaveAxis(double step, std::size_t count) : step_(step), size_(count) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] double operator[](std::size_t j) const {
    return values_.empty() ? step_ * static_cast<double>(first_ + j) : values_[first_ + j];
  }
  [[nodiscard]] WaveAxis part(std::size_t first, std::size_t count) const {
    WaveAxis part = *this;
    part.first_ += first;
    part.size_ = count;
    return part;
  }

 private:
  std::span<const double> values_;
  double step_ = 0;
  std::size_t first_ = 0;
  std::size_t size_ = 0;
};

struct WaveformSummary {
  TimeSpan span;  ///< that asked for, cut to where the inspiral stops
  /// The pairs of modes that are summed, each named by the one with m > 0, or m = 0 and n > 0.
  std::vector<ModeIndex> modes;
  /// The largest strain at periapsis, as a root mean square over q_phi: a little under the peak.
  double peak = 0;
  /// Relative to `peak`: all the modes left out, the amplitudes' errors, and interpolation.
  double error = 0;
  /// What the tables and rounding could cost q_phi, in radians. It is not part of `error`.
  double phase_error = 0;
  /// The modes above it hold less than the tolerance; for listed modes, there is none above it.
  double highest_frequency = 0;
  bool converged = true;  ///< false if the tolerance picked the modes, and is missed
  std::vector<std::string> notes;
};

namespace waveform {
struct Signal;
class FrequencySum;
}  // namespace waveform

/// One signal, ready to be sampled. It is cheap to copy, and may be shared between threads. The
/// calls fill the caller's arrays, which must have the size of the axis. Times may come in any
/// order, though rising ones are fastest, and the signal is 0 outside its span.
class Waveform {
 public:
  /// Throws InputError for a start outside the table, or a geodesic without an end.
  Waveform(const WaveSource& source, const Observer& observer, const TimeSpan& span = {},
           const WaveformSettings& settings = {}, const Poll& poll = {});

  [[nodiscard]] const WaveformSummary& summary() const;

  /// From 0 to the end. Throws InputError if the step cannot resolve `highest_frequency`.
  [[nodiscard]] WaveAxis even_times(double step) const;

  void strain(const WaveAxis& times, std::span<double> plus, std::span<double> cross,
              const Poll& poll = {}) const;
  /// h+ - i hx.
  void strain(const WaveAxis& times, std::span<std::complex<double>> values,
              const Poll& poll = {}) const;

  /// h_lm, the coefficient of (-2)Y_lm in h+ - i hx, from the modes that are summed.
  void multipole(int l, int m, const WaveAxis& times, std::span<std::complex<double>> values,
                 const Poll& poll = {}) const;

  /// The angles, and (mu / D) A_lmn with a row of all the summary's modes for each time.
  void modes(const WaveAxis& times, std::span<double> q_r, std::span<double> q_phi,
             std::span<std::complex<double>> amplitudes, const Poll& poll = {}) const;

 private:
  friend class WaveSpectrum;
  std::shared_ptr<const waveform::Signal> signal_;
};

/// The integral of h exp(-2 pi i f t) over a waveform's span, which its step times a discrete
/// Fourier transform approximates. It is cheap to copy, and may be shared between threads.
class WaveSpectrum {
 public:
  explicit WaveSpectrum(const Waveform& waveform, const Poll& poll = {});

  /// What the transform adds to the waveform's error: a relative root mean square over f.
  [[nodiscard]] double error() const;

  /// Throws InputError unless the frequencies rise, from 0 or more.
  void strain(const WaveAxis& frequencies, std::span<std::complex<double>> plus,
              std::span<std::complex<double>> cross, const Poll& poll = {}) const;

 private:
  std::shared_ptr<const waveform::FrequencySum> sum_;
};

}  // namespace apsis
