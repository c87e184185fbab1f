#include "waveform/recording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "apsis/error.hpp"
#include "inspiral/terms.hpp"
#include "storage/common.hpp"
#include "waveform/frequency_sum.hpp"
#include "waveform/time_sum.hpp"

namespace apsis::waveform {
namespace {

bool has_no_observer(Domain domain) {
  return domain == Domain::multipoles || domain == Domain::modes;
}

void require_consistent(const Request& request) {
  const bool spectral = request.domain == Domain::frequency;
  if (!request.times.empty() && (spectral || request.duration || request.step)) {
    throw InputError("a list of times goes with no duration, dt or frequency domain");
  }
  if (!request.frequencies.empty() && (!spectral || request.step)) {
    throw InputError("a list of frequencies needs the frequency domain, and goes with no dt");
  }
  if (!request.settings.partners && has_no_observer(request.domain)) {
    throw InputError(fmt::format(
        "the domain {} holds pairs of modes, so single ones need the domain time or frequency",
        name(request.domain)));
  }
  require_rising(WaveAxis(request.frequencies));
  for (const double t : request.times) {
    if (!std::isfinite(t)) throw InputError(fmt::format("the time {} is not a finite number", t));
  }
  if (request.duration && !(*request.duration > 0)) {
    throw InputError(
        fmt::format("duration = {} is not allowed: it must be positive", *request.duration));
  }
  if (request.step) std::ignore = sample_count(0, *request.step);
}

/// Settles what was left open, and gives the times to cover.
TimeSpan complete(Request& request, std::vector<std::string>& notes) {
  require_consistent(request);
  const bool geodesic = request.source.binary.mass_ratio == 0;
  if (!geodesic && !request.source.table) request.source.table = default_table();
  request.settings.every_direction = has_no_observer(request.domain);
  if (!request.times.empty()) {
    const auto [earliest, latest] = std::minmax_element(request.times.begin(), request.times.end());
    return {*earliest, *latest};
  }
  // A whole inspiral has millions of samples, so it has to be asked for.
  const bool oscillates = request.domain == Domain::time || request.domain == Domain::multipoles;
  if (!request.duration && (geodesic || (oscillates && !request.step))) {
    const std::optional<double>& mass = request.source.solar_masses;
    request.duration = 10 * constants(request.source.start.orbit).radial_period /
                       (mass ? TimeUnit("s", mass).length() : 1);
    notes.emplace_back("No duration was given, so this is ten radial periods.");
  }
  return {0, request.duration.value_or(TimeSpan().latest)};
}

/// The largest of 1, 2 and 5 times a power of ten that is at most this.
double round_down(double value) {
  const double power = std::pow(10, std::floor(std::log10(value)));
  return (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1) * power;
}

std::span<Amplitude> as_complex(double* array, std::size_t count) {
  return {reinterpret_cast<Amplitude*>(array), count};
}

}  // namespace

void Request::set_binary(std::optional<double> mass_ratio, std::optional<double> mass,
                         const std::vector<double>& masses) {
  if (masses.empty() ? !mass_ratio : mass_ratio || mass) {
    throw InputError(
        "give either the mass ratio, with the larger mass if you like, or both masses");
  }
  if (masses.empty()) {
    source.binary = {*mass_ratio, Expansion::mass_ratio};
    source.solar_masses = mass;
  } else if (masses.size() == 2) {
    source.set_masses(masses[0], masses[1]);
  } else {
    throw InputError(fmt::format("a binary has two masses, but {} are given", masses.size()));
  }
}

void Request::set_direction(std::optional<double> theta, std::optional<double> phi,
                            const std::vector<double>& sky) {
  if (sky.empty()) {
    observer.theta = theta.value_or(0);
    observer.phi = phi.value_or(0);
    return;
  }
  if (theta || phi) throw InputError("give either theta and phi, or the sky angles");
  if (sky.size() != 4) {
    throw InputError(
        fmt::format("the sky angles are qS, phiS, qK and phiK, but {} are given", sky.size()));
  }
  const std::optional<double> distance = observer.gigaparsecs;
  observer = observer_on_sky(sky[0], sky[1], sky[2], sky[3]);
  observer.gigaparsecs = distance;
}

void Request::set_years(std::optional<double> years) {
  if (!years) return;
  if (duration) throw InputError("give either the duration or the years");
  if (!source.solar_masses) throw InputError("a duration in years needs the masses");
  duration = *years * 365.25 * 86400;
}

Recording::Recording(Request request, const Poll& poll)
    : request_(std::move(request)),
      waveform_(request_.source, request_.observer, complete(request_, notes_), request_.settings,
                poll) {
  const WaveformSummary& summary = waveform_.summary();
  notes_.insert(notes_.end(), summary.notes.begin(), summary.notes.end());
  converged_ = summary.converged;
  if (!request_.times.empty()) {
    keep_times_in_span();
    axis_ = WaveAxis(request_.times);
  } else {
    axis_ = request_.frequencies.empty() ? even_axis() : WaveAxis(request_.frequencies);
  }
  if (request_.domain != Domain::frequency) return;
  spectrum_.emplace(waveform_, poll);
  if (spectrum_->error() > request_.settings.tolerance) {
    converged_ = false;
    notes_.push_back(
        fmt::format("The Fourier transform may err by {:.1e}, which misses the tolerance of {:g}.",
                    spectrum_->error(), request_.settings.tolerance));
  }
}

void Recording::keep_times_in_span() {
  const TimeSpan span = waveform_.summary().span;
  const std::size_t asked = request_.times.size();
  const std::size_t beyond = std::erase_if(request_.times, [&](double t) {
    return !Interval{span.earliest, span.latest}.holds(t);
  });
  if (beyond == asked) {
    throw InputError(fmt::format("none of the times lies in the inspiral, which runs from {} to {}",
                                 span.earliest, span.latest));
  }
  if (beyond == 0) return;
  notes_.push_back(fmt::format(
      "Left out, as they lie beyond the inspiral: {} of the {} times asked for.", beyond, asked));
}

WaveAxis Recording::even_axis() {
  const WaveformSummary& summary = waveform_.summary();
  const double end = summary.span.latest;
  if (request_.domain == Domain::modes) {  // which are slow, and need not resolve the waves
    const double step = request_.step.value_or(end / 1000);
    return {step, sample_count(end, step)};
  }
  if (!request_.step) request_.step = round_down(std::min(0.25 / summary.highest_frequency, end));
  const WaveAxis times = waveform_.even_times(*request_.step);
  if (request_.domain != Domain::frequency) return times;
  return {1 / (*request_.step * static_cast<double>(times.size())), times.size() / 2 + 1};
}

std::vector<Fact> Recording::facts() const {
  const WaveSource& source = request_.source;
  const Observer& observer = request_.observer;
  const WaveformSummary& summary = waveform_.summary();
  const bool symmetric = source.binary.expansion == Expansion::symmetric;
  std::vector<Fact> all{{"domain", std::string(name(request_.domain))},
                        {"p0", source.start.orbit.p},
                        {"e0", source.start.orbit.e},
                        {"q_r0", source.start.q_r},
                        {"q_phi0", source.start.q_phi},
                        {"mass_ratio", source.binary.mass_ratio},
                        {"expansion", symmetric ? "symmetric" : "mass_ratio"},
                        {"theta", observer.theta},
                        {"phi", observer.phi},
                        {"psi", observer.psi},
                        {"time_unit", source.solar_masses ? "s" : "M"},
                        {"strain_unit", observer.gigaparsecs ? "1" : "mu/D"},
                        {"start_time", summary.span.earliest},
                        {"end_time", summary.span.latest},
                        {"tolerance", request_.settings.tolerance},
                        {"peak", summary.peak},
                        {"error", summary.error},
                        {"phase_error", summary.phase_error},
                        {"highest_frequency", summary.highest_frequency},
                        {"converged", std::int64_t{converged_}}};
  if (source.solar_masses) all.emplace_back("solar_masses", *source.solar_masses);
  if (observer.gigaparsecs) all.emplace_back("gigaparsecs", *observer.gigaparsecs);
  if (spectrum_) all.emplace_back("transform_error", spectrum_->error());
  if (source.binary.mass_ratio != 0) {
    all.emplace_back("terms", std::string(inspiral::terms_of(source.inspiral)));
    all.emplace_back("table", source.table->identity());
  }
  all.emplace_back("notes", stored::join_lines(notes_));
  return all;
}

void Recording::fill(const WaveAxis& part, std::span<const ModeIndex> multipoles,
                     std::span<double* const> arrays, const Poll& poll) const {
  const std::size_t count = part.size();
  for (std::size_t j = 0; j < count; ++j) arrays[0][j] = part[j];
  switch (request_.domain) {
    case Domain::time:
      return waveform_.strain(part, {arrays[1], count}, {arrays[2], count}, poll);
    case Domain::frequency:
      return spectrum_->strain(part, as_complex(arrays[1], count), as_complex(arrays[2], count),
                               poll);
    case Domain::modes:
      return waveform_.modes(part, {arrays[1], count}, {arrays[2], count},
                             as_complex(arrays[3], count * waveform_.summary().modes.size()), poll);
    case Domain::multipoles:
      const std::span<Amplitude> rows = as_complex(arrays[1], count * multipoles.size());
      std::vector<Amplitude> column(count);
      for (std::size_t k = 0; k < multipoles.size(); ++k) {
        waveform_.multipole(multipoles[k].l, multipoles[k].m, part, column, poll);
        for (std::size_t j = 0; j < count; ++j) rows[j * multipoles.size() + k] = column[j];
      }
  }
}

Sheet Recording::sheet(const Poll& poll) const {
  Sheet sheet{request_.domain, facts(), waveform_.summary().modes, axis_.size(), {}};
  sheet.fill = [this, poll, multipoles = sheet.multipoles()](std::size_t first, std::size_t count,
                                                             std::span<double* const> arrays) {
    fill(axis_.part(first, count), multipoles, arrays, poll);
  };
  return sheet;
}

}  // namespace apsis::waveform
