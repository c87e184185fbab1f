// The public calls: they check their input, and convert its units.

#include "apsis/waveform.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "apsis/error.hpp"
#include "modes/limits.hpp"
#include "waveform/blocks.hpp"
#include "waveform/frequency_sum.hpp"
#include "waveform/signal.hpp"

namespace apsis {
namespace waveform {
namespace {

constexpr double latest_in_M = 1e13;  // beyond it a phase rounds by 1e-4

void validate(const WaveformSettings& settings) {
  limits::require_within("tolerance", settings.tolerance, 1e-12, 0.5);
  limits::require_within("threads", settings.threads, 1, 1024);
  if (settings.dropped_power) {
    limits::require_within("the share of power dropped", *settings.dropped_power, 0.0, 0.99);
  }
  for (const auto [l, m, n] : settings.modes) {
    if (l < 2 || l > limits::largest_l || m < -l || m > l || n < -limits::largest_k ||
        n > limits::largest_k) {
      throw InputError(fmt::format(
          "the mode ({}, {}, {}) is not allowed: l runs from 2 to {}, |m| to l and |n| to {}", l, m,
          n, limits::largest_l, limits::largest_k));
    }
  }
}

void validate(const MeanStart& start, const Observer& observer) {
  require_bound(start.orbit);
  limits::require_within("theta", observer.theta, 0.0, std::numbers::pi);
  for (const auto& [name, angle] : {std::pair("phi", observer.phi), std::pair("psi", observer.psi),
                                    std::pair("q_r", start.q_r), std::pair("q_phi", start.q_phi)}) {
    limits::require_within(name, angle, -1e9, 1e9);
  }
}

/// mu / D, or 1 without a distance.
double strain_unit(const WaveSource& source, const Observer& observer) {
  if (!observer.gigaparsecs) return 1;
  limits::require_within("the distance in Gpc", *observer.gigaparsecs, 1e-15, 1e6);
  if (!source.solar_masses || source.binary.mass_ratio == 0) {
    throw InputError("a distance needs both masses, or a mass and a mass ratio above 0");
  }
  // The parsec of IAU 2015 Resolution B2, over c.
  constexpr double gigaparsec_in_seconds = 648000e9 / std::numbers::pi * 149597870700 / 299792458;
  const double second = TimeUnit("s", source.solar_masses).length();
  return source.binary.small_parameter() / (*observer.gigaparsecs * gigaparsec_in_seconds * second);
}

Emitter emitter_of(const WaveSource& source, const TimeSpan& span, const WaveformSettings& settings,
                   const Poll& poll) {
  const double unit = source.solar_masses ? TimeUnit("s", source.solar_masses).length() : 1;
  const bool geodesic = source.binary.mass_ratio == 0;
  for (const double t : {span.earliest, span.latest}) {
    if (std::isinf(t) && geodesic)
      throw InputError("a geodesic never ends: give a finite duration");
    if (!std::isinf(t))
      limits::require_within("the time", t, -latest_in_M / unit, latest_in_M / unit);
  }
  if (span.earliest > span.latest) {
    throw InputError(fmt::format("the times cannot run from {} to {}", span.earliest, span.latest));
  }
  // A single time still needs an interval to fit.
  const double shortest = 1 / unit + 1e-9 * std::min(std::abs(span.earliest), latest_in_M / unit);
  const Interval times{span.earliest, std::max(span.latest, span.earliest + shortest)};
  if (!geodesic) return inspiral_emitter(source, times, unit);

  const double tolerance =
      std::clamp(settings.dropped_power.value_or(1), 1e-12, settings.tolerance);
  // The strain is 2 / p or more, and the modes that are dropped take half the tolerance.
  return geodesic_emitter(source.start, times, unit, 0.7 * tolerance / source.start.orbit.p,
                          settings.modes, poll);
}

void require_size(std::size_t given, std::size_t needed) {
  if (given == needed) return;
  throw InputError(fmt::format("an array has room for {} values, but needs {}", given, needed));
}

void sample_complex(const TimeSum& sum, const WaveAxis& times, std::span<Amplitude> values,
                    int threads, const Poll& poll) {
  require_size(values.size(), times.size());
  sum.sample(times, threads, poll, [&](std::size_t first, auto plus, auto cross) {
    for (std::size_t j = 0; j < plus.size(); ++j) values[first + j] = {plus[j], -cross[j]};
  });
}

}  // namespace
}  // namespace waveform

void WaveSource::set_masses(double m1, double m2) {
  binary = binary_of(m1, m2);
  solar_masses = m1 + m2;
}

Waveform::Waveform(const WaveSource& source, const Observer& observer, const TimeSpan& span,
                   const WaveformSettings& settings, const Poll& poll) {
  waveform::validate(settings);
  waveform::validate(source.start, observer);
  const double scale = waveform::strain_unit(source, observer);
  signal_ = std::make_shared<const waveform::Signal>(
      waveform::emitter_of(source, span, settings, poll), observer, scale, settings, poll);
}

const WaveformSummary& Waveform::summary() const { return signal_->summary; }

WaveAxis Waveform::even_times(double step) const {
  const WaveformSummary& known = summary();
  const std::size_t count = waveform::sample_count(known.span.latest, step);
  if (2 * step * known.highest_frequency > 1) {
    throw InputError(
        fmt::format("the step dt = {} is too coarse for the modes kept, which reach a frequency of "
                    "{:.3g}: take dt below {:.3g}, or fewer modes, or list the times",
                    step, known.highest_frequency, 0.497 / known.highest_frequency));
  }
  return {step, count};
}

void Waveform::strain(const WaveAxis& times, std::span<double> plus, std::span<double> cross,
                      const Poll& poll) const {
  for (const auto values : {plus, cross}) waveform::require_size(values.size(), times.size());
  signal_->observed.sample(times, signal_->threads, poll,
                           [&](std::size_t first, auto some_plus, auto some_cross) {
                             std::copy(some_plus.begin(), some_plus.end(), &plus[first]);
                             std::copy(some_cross.begin(), some_cross.end(), &cross[first]);
                           });
}

void Waveform::strain(const WaveAxis& times, std::span<std::complex<double>> values,
                      const Poll& poll) const {
  waveform::sample_complex(signal_->observed, times, values, signal_->threads, poll);
}

void Waveform::multipole(int l, int m, const WaveAxis& times,
                         std::span<std::complex<double>> values, const Poll& poll) const {
  limits::require_within("l", l, 2, limits::largest_l);
  limits::require_within("m", m, -l, l);
  waveform::sample_complex(signal_->sum(waveform::multipole_couplings(summary().modes, l, m)),
                           times, values, signal_->threads, poll);
}

void Waveform::modes(const WaveAxis& times, std::span<double> q_r, std::span<double> q_phi,
                     std::span<std::complex<double>> amplitudes, const Poll& poll) const {
  const std::size_t width = summary().modes.size();
  for (const auto angles : {q_r, q_phi}) waveform::require_size(angles.size(), times.size());
  waveform::require_size(amplitudes.size(), width * times.size());
  const auto fill = [&](std::size_t first, std::size_t size) {
    for (std::size_t j = first; j < first + size; ++j) {
      const waveform::ModeSegment& segment = waveform::segment_at(signal_->segments, times[j]);
      const double x = std::clamp(segment.time.mapped(times[j]), -1.0, 1.0);
      const double scale =
          segment.time.holds(times[j]) ? signal_->scale : waveform::outside(times[j]);
      q_r[j] = segment.q_r(x);
      q_phi[j] = segment.q_phi(x);
      for (std::size_t i = 0; i < width; ++i)
        amplitudes[j * width + i] = scale * segment.amplitudes[i](x);
    }
  };
  waveform::for_blocks(times.size(), 256, signal_->threads, poll, fill);
}

WaveSpectrum::WaveSpectrum(const Waveform& waveform, const Poll& poll) {
  const waveform::Signal& signal = *waveform.signal_;
  sum_ = std::make_shared<const waveform::FrequencySum>(
      signal.observed.segments(), 0.1 * signal.tolerance, signal.threads, poll);
}

double WaveSpectrum::error() const { return sum_->error(); }

void WaveSpectrum::strain(const WaveAxis& frequencies, std::span<std::complex<double>> plus,
                          std::span<std::complex<double>> cross, const Poll& poll) const {
  for (const auto values : {plus, cross}) waveform::require_size(values.size(), frequencies.size());
  waveform::require_rising(frequencies);
  sum_->sample(frequencies, {plus, cross}, poll);
}

}  // namespace apsis
