#include "inspiral/slow_solution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstring>

#include "apsis/error.hpp"
#include "inspiral/flow.hpp"
#include "inspiral/request.hpp"

namespace apsis::inspiral {
namespace {

/// A force that never ends the inspiral is followed for this many radiation-reaction times.
constexpr double largest_s = 1e4;

/// dT/ds = (5/64) p^2 D^2 / ((p - 6)^2 (1 - e^2)^(3/2)), with D = (p - 6)^2 - 4 e^2. Far out it is
/// Peters' decay time; near the separatrix it vanishes as the gap squared, as the time left does.
ExpandedRate pace(const Orbit& orbit) {
  const auto [p, e] = orbit;
  const double D = (p - 6) * (p - 6) - 4 * e * e;
  const double root = p * D / (p - 6);
  const double value = 5.0 / 64 * root * root / ((1 - e * e) * std::sqrt(1 - e * e));
  return {.value = value,
          .d_dp = value * (2 / p + 4 * (p - 6) / D - 2 / (p - 6)),
          .d_de = value * e * (3 / (1 - e * e) - 16 / D)};
}

ExpandedRate per_unit_s(const ExpandedRate& rate, const ExpandedRate& dT_ds) {
  return {.value = dT_ds.value * rate.value,
          .d_dp = dT_ds.value * rate.d_dp + dT_ds.d_dp * rate.value,
          .d_de = dT_ds.value * rate.d_de + dT_ds.d_de * rate.value,
          .source = dT_ds.value * rate.source};
}

// The channels of the fitted coefficients are the rates, then the harmonics, as they lie in memory.
constexpr std::size_t channels_per_rate = sizeof(ExpandedRate) / sizeof(double);
constexpr std::size_t rate_channels = sizeof(SlowRates<ExpandedRate>) / sizeof(double);
constexpr std::size_t channels_per_harmonic = sizeof(Harmonic) / sizeof(double);

std::vector<double> to_channels(const NextOrder& next) {
  std::vector<double> channels(rate_channels + channels_per_harmonic * next.harmonics.size());
  std::memcpy(channels.data(), &next.rates, sizeof(next.rates));
  std::memcpy(&channels[rate_channels], next.harmonics.data(),
              sizeof(Harmonic) * next.harmonics.size());
  return channels;
}

NextOrder from_channels(const std::vector<double>& channels) {
  NextOrder next;
  next.harmonics.resize((channels.size() - rate_channels) / channels_per_harmonic);
  std::memcpy(static_cast<void*>(&next.rates), channels.data(), sizeof(next.rates));
  std::memcpy(static_cast<void*>(next.harmonics.data()), &channels[rate_channels],
              sizeof(Harmonic) * next.harmonics.size());
  return next;
}

/// The first channel of the same rate, or of the same Fourier series.
std::size_t channel_group(std::size_t channel) {
  if (channel < rate_channels) return channel - channel % channels_per_rate;
  return rate_channels + (channel - rate_channels) % channels_per_harmonic;
}

/// Thrown when the averages turn out noisier than the integrator's tolerance, which it would chase
/// with ever shorter steps.
struct NoisyAverages : std::exception {};

double time_channel(const Curve& states, double s) {
  double time = 0;
  states.evaluate(s, {&time, 1}, offsetof(SlowState, time) / sizeof(double));
  return time;
}

}  // namespace

AdiabaticTrack::AdiabaticTrack(const ForceModel& model, const Orbit& start,
                               const InspiralSettings& settings, const Poll& poll)
    : e_ratio_(start.e / eccentric_enough(start).e), tolerance_(settings.tolerance) {
  CircuitSampler sampler(model);
  const auto orbit_of = [&](const FlowState& y) { return orbit(std::bit_cast<SlowState>(y)); };
  // A step may overshoot the margin, which is then found on the dense output. Other boundaries
  // can only be approached from inside.
  const auto rates = [&](const FlowState& y, double /*s*/) {
    if (poll) poll();
    const Orbit here = orbit_of(y);
    auto stop = here.e < 0 ? InspiralStop::edge : obstacle(model, here, settings.margin / 4);
    if (!stop && !model.contains(eccentric_enough(here))) stop = InspiralStop::edge;
    if (stop) {
      stop_ = *stop;
      throw OutsideDomain();
    }
    stop_ = InspiralStop::time;
    const SlowRates<double> rate = leading_order(sampler, here);
    if (sampler.error() > 10 * tolerance_) throw NoisyAverages();
    const double dT_ds = pace(here).value;
    return FlowState{dT_ds * rate.p, dT_ds * rate.log_e * y[1], dT_ds, dT_ds * rate.q_r,
                     dT_ds * rate.q_phi};
  };
  const auto within_margin = [&](const FlowState& y) {
    const bool within = gap_of(orbit_of(y)) < settings.margin;
    if (within) stop_ = InspiralStop::separatrix;
    return within;
  };
  for (bool done = !model.contains(eccentric_enough(start)); !done;) {
    try {
      curve_ = integrate({.rates = rates,
                          .start = {start.p, eccentric_enough(start).e, 0, 0, 0},
                          .end = largest_s,
                          .tolerance = tolerance_,
                          .is_finished = within_margin});
      done = true;
    } catch (const NoisyAverages&) {
      tolerance_ = sampler.error() / 3;
    }
  }
  if (curve_.empty()) {
    throw InputError(fmt::format("from p = {}, e = {} the inspiral at once leaves the limits of {}",
                                 start.p, start.e, model.description()));
  }
  quadrature_error_ = sampler.error();
  rough_ = sampler.rough();
  duration_ = time_at(end());
}

SlowState AdiabaticTrack::at(double s) const {
  return std::bit_cast<SlowState>(state_at(curve_, s));
}

double AdiabaticTrack::time_at(double s) const { return time_channel(curve_, s); }

Wobble wobble_at(const std::vector<Harmonic>& harmonics, double e, double chi) {
  const std::complex<double> turn = std::polar(1.0, chi);
  std::complex<double> phase = 1;
  const auto value = [&](const FourierTerm& term) {
    return term.cosine * phase.real() + term.sine * phase.imag();
  };
  Wobble sum;
  double e_chi = 0;
  for (const Harmonic& harmonic : harmonics) {
    sum.p += value(harmonic.p);
    sum.e += value(harmonic.e);
    e_chi += value(harmonic.e_chi);
    sum.azimuth += value(harmonic.azimuth);
    phase *= turn;
  }
  sum.e_across = (1 - e) * (1 - e) * e_chi;
  sum.chi = (2 - e) * e_chi;
  return sum;
}

SlowState retime(const SlowState& correction, double kept, const SlowState& leading,
                 const SlowRates<ExpandedRate>& rates) {
  const double back = (1 - kept) * correction.time / rates.time.value;  // in s
  return {.p = correction.p - back * rates.p.value,
          .scaled_e = correction.scaled_e - back * rates.log_e.value * leading.scaled_e,
          .time = kept * correction.time,
          .q_r = correction.q_r - back * rates.q_r.value,
          .q_phi = correction.q_phi - back * rates.q_phi.value};
}

Corrections::Corrections(const ForceModel& model, const AdiabaticTrack& track,
                         const InspiralStart& start, const InspiralSettings& settings,
                         const Poll& poll)
    : e_ratio_(track.e_ratio()) {
  CircuitSampler sampler(model, track.rough());
  // These coefficients are costly but smooth, so they are fitted once rather than recomputed at
  // every stage of the integrator. An error in them is not divided by eps.
  const auto channels = [&](double s) {
    if (poll) poll();
    const SlowState leading = track.at(s);
    const Orbit here = s == 0 ? start.orbit : track.orbit(leading);
    NextOrder next = next_order(sampler, here);
    auto& [p, log_e, time, q_r, q_phi] = next.rates;
    if (!settings.observer_time) time.source = 0;
    const ExpandedRate dT_ds = pace(here);
    for (ExpandedRate* rate : {&p, &log_e, &time, &q_r, &q_phi}) *rate = per_unit_s(*rate, dT_ds);
    for (double* term : {&log_e.d_dp, &log_e.d_de, &log_e.source}) *term *= leading.scaled_e;
    return to_channels(next);
  };
  // The differences magnify the noise of a rough force about a hundredfold.
  const double tolerance =
      std::max(std::clamp(1e3 * settings.tolerance, 1e-8, 1e-5), 100 * track.quadrature_error());
  coefficients_ = fit_curve(channels, track.end(), tolerance, channel_group);

  start_wobble_ = wobble_at(coefficients(0).harmonics, start.orbit.e, start.chi);
  start_change_ = -start_wobble_.e / track.at(0).scaled_e;
  const auto linear_rates = [&](const FlowState& y, double s) {
    const auto correction = std::bit_cast<SlowState>(y);
    const double C_e = linear_e(track.at(s), correction);
    const auto first_order = [&](const ExpandedRate& rate) {
      return rate.source + correction.p * rate.d_dp + C_e * rate.d_de;
    };
    const SlowRates<ExpandedRate> here = rates(s);
    return FlowState{first_order(here.p),
                     first_order(here.log_e) + here.log_e.value * correction.scaled_e,
                     first_order(here.time), first_order(here.q_r), first_order(here.q_phi)};
  };
  curve_ = integrate({.rates = linear_rates,
                      .start = {-start_wobble_.p, 0, 0, 0, 0},
                      .end = track.end(),
                      .tolerance = std::min(std::max(fit_error(), tolerance), 1e-3) / 10,
                      .is_finished = {}});
}

SlowState Corrections::at(double s) const { return std::bit_cast<SlowState>(state_at(curve_, s)); }

double Corrections::time_at(double s) const { return time_channel(curve_, s); }

SlowRates<ExpandedRate> Corrections::rates(double s) const {
  std::array<double, rate_channels> channels;
  coefficients_.curve.evaluate(s, channels);
  return std::bit_cast<SlowRates<ExpandedRate>>(channels);
}

NextOrder Corrections::coefficients(double s) const {
  std::vector<double> channels(coefficients_.curve.channels(s));
  coefficients_.curve.evaluate(s, channels);
  return from_channels(channels);
}

}  // namespace apsis::inspiral
