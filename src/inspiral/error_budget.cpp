#include "inspiral/error_budget.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "inspiral/request.hpp"
#include "orbit/geodesic.hpp"

namespace apsis::inspiral {
namespace {

// The estimates are envelopes, not bounds. The tests hold them against direct integration on random
// inspirals.

/// The terms dropped at 1PA order are taken to be this times the square of those kept.
constexpr double second_order_coefficient = 1;
/// A tolerance holds for one step or piece, and an inspiral has up to about this many.
constexpr double steps_per_inspiral = 10;
/// The 1PA terms add radians to the phase, so a fit worse than this costs more than the dropped
/// orders do at mass ratios up to 1e-4.
constexpr double worst_fit = 1e-4;
/// The 0PA error is the 1PA term itself, which is known, plus later ones. Where the expansion is
/// used they are smaller, so twice the 1PA term covers it.
constexpr double with_later_orders = 2;
/// A relative error of the motion within one orbit is an error of phase of the angle swept in it:
/// 2 pi, and more as the orbit whirls.
constexpr double angle_per_orbit = 10;

void add_wobble(ElementSizes& sizes, const FourierTerm& term, std::size_t n) {
  const double amplitude = std::sqrt(term.cosine * term.cosine + term.sine * term.sine);
  sizes.swing += amplitude;
  sizes.slope += amplitude * static_cast<double>(n);
}

Sizes local_sizes(const AdiabaticTrack& track, const Corrections& corrections, double s) {
  const SlowState leading = track.at(s);
  const Orbit orbit = track.orbit(leading);
  const auto [rates, harmonics] = corrections.coefficients(s);
  const SlowState next = retime(corrections.at(s), track.strain(leading.time), leading, rates);
  const double dT_ds = rates.time.value;

  // On a nearly circular start, both components of the start's wobble go into the mean e.
  const Wobble& start = corrections.start_wobble();
  const double decay = leading.scaled_e / track.at(0).scaled_e;
  const double C_e =
      std::abs(corrections.linear_e(leading, next)) + decay * std::abs(start.e_across);
  Sizes sizes{.p = {std::abs(rates.p.value) / dT_ds, std::abs(next.p)},
              .e = {std::abs(rates.log_e.value) * orbit.e / dT_ds, C_e}};
  for (std::size_t n = 0; n < harmonics.size(); ++n) {
    add_wobble(sizes.p, harmonics[n].p, n);
    add_wobble(sizes.e, harmonics[n].e, n);
  }

  sizes.expansion =
      (sizes.p.swing + 2 * sizes.e.swing) / gap_of(orbit) + sizes.e.swing / (1 - orbit.e);
  // A phase feels the clock's share and its own frequency's, so half their sum is the typical one.
  for (const ExpandedRate& rate : {rates.time, rates.q_r, rates.q_phi}) {
    sizes.expansion += std::abs(rate.source / rate.value) / 2;
  }
  sizes.time_shift = std::abs(next.time);
  sizes.phase_lag = std::abs(next.q_r * dT_ds / rates.q_r.value - next.time) +
                    std::abs(next.q_phi * dT_ds / rates.q_phi.value - next.time);
  return sizes;
}

}  // namespace

ErrorBudget::ErrorBudget(const ForceModel& model, const AdiabaticTrack& track,
                         const Corrections& corrections, double tolerance)
    : spacing_(track.end() / intervals),
      leading_error_(steps_per_inspiral * track.tolerance() + track.quadrature_error()),
      next_error_(steps_per_inspiral * corrections.fit_error() + nearly_circular * nearly_circular),
      converged_(track.quadrature_error() <= tolerance && corrections.fit_error() <= worst_fit) {
  double previous_time = 0;
  for (std::size_t j = 0; j <= intervals; ++j) {
    const double s = spacing_ * static_cast<double>(j);
    const SlowState leading = track.at(s);
    Sizes sizes = local_sizes(track, corrections, s);
    if (j > 0) {
      const Sizes& previous = sizes_.back();
      sizes.second_order_lag = previous.second_order_lag + previous.expansion * sizes.expansion *
                                                               (leading.time - previous_time);
    }
    previous_time = leading.time;
    sizes_.push_back(sizes);
    force_errors_.push_back(model.relative_error(eccentric_enough(track.orbit(leading))));
  }
}

Sizes ErrorBudget::at(double s) const {
  using Numbers = std::array<double, sizeof(Sizes) / sizeof(double)>;
  const std::size_t j = std::min(static_cast<std::size_t>(s / spacing_), intervals - 1);
  const double fraction = s / spacing_ - static_cast<double>(j);
  auto here = std::bit_cast<Numbers>(sizes_[j]);
  const auto next = std::bit_cast<Numbers>(sizes_[j + 1]);
  for (std::size_t k = 0; k < here.size(); ++k) here[k] += fraction * (next[k] - here[k]);
  return std::bit_cast<Sizes>(here);
}

ForceDoubt ErrorBudget::force_doubt(const AdiabaticTrack& track, double s,
                                    double mass_ratio) const {
  ForceDoubt doubt{.largest = force_errors_[0]};
  SlowState from = track.at(0);
  for (std::size_t j = 0; j < intervals && spacing_ * static_cast<double>(j) < s; ++j) {
    const SlowState to = track.at(std::min(s, spacing_ * static_cast<double>(j + 1)));
    doubt.add(std::max(force_errors_[j], force_errors_[j + 1]), (to.time - from.time) / mass_ratio,
              (to.q_phi - from.q_phi) / mass_ratio);
    from = to;
  }
  return doubt;
}

void ErrorBudget::estimate(InspiralPoint& point, double s, const Orbit& orbit, double mass_ratio,
                           InspiralMethod method) const {
  const double eps = mass_ratio;
  const Sizes sizes = at(s);
  const bool adiabatic = method == InspiralMethod::adiabatic;

  // Most of the error amounts to being early or late, which costs most phase at periapsis.
  const double lag = second_order_coefficient * eps * sizes.second_order_lag +
                     integration_lag(point.t) + next_error_ * (sizes.time_shift + sizes.phase_lag);
  const double fastest = geodesic::dphi_dchi(orbit.p, orbit.e) /
                         geodesic::dt_dchi(orbit.p, orbit.e * orbit.e, orbit.e);
  const double dropped =
      eps * sizes.expansion * (adiabatic ? with_later_orders : eps * sizes.expansion);
  const double phase = fastest * (lag + (adiabatic ? with_later_orders * sizes.phase_lag : 0)) +
                       angle_per_orbit * dropped + next_error_;

  // An element errs by its drift over the lag; by its wobble taken at the wrong phase, which is at
  // worst from crest to trough, or 2; by the wobble's own error, on removal and on restoring; and
  // at 0PA order by the terms left out, with the start's wobble once more.
  const auto element_error = [&](const ElementSizes& element) {
    const double kept = element.swing + element.drift * sizes.time_shift;
    const double share = eps * sizes.expansion + next_error_;
    return eps * (element.drift * lag + element.slope * std::min(phase, 2.0) +
                  2 * share * element.swing + (adiabatic ? (with_later_orders + 1) * kept : 0));
  };
  // The wobble of p is proportional to e, so that of e stirs it at second order even if e is zero.
  const double stirred = eps * eps * sizes.expansion * sizes.expansion * gap_of(orbit);
  point.p_error = element_error(sizes.p) + stirred + leading_error_ * point.p;
  point.e_error = std::min(element_error(sizes.e) + leading_error_, 1.0);
  point.phi_error = phase;
  point.chi_error = phase + chi_error_from_e(point);
}

}  // namespace apsis::inspiral
