#include "inspiral/mean_equations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "apsis/error.hpp"
#include "inspiral/circuit.hpp"
#include "inspiral/notes.hpp"
#include "inspiral/osculating.hpp"
#include "inspiral/request.hpp"

namespace apsis {
namespace inspiral {
namespace {

/// Stands for e = 0 in the ratio (de/dt) / e. It moves the separatrix by less than rounding.
constexpr double circular_to_rounding = 1e-20;

void require_term(bool held, const LossModel& model, std::string_view term, std::string_view source,
                  std::string_view without) {
  if (held) return;
  throw InputError(fmt::format("{} has no {}: add {}, or choose the terms {} or 0pa",
                               model.description(), term, source, without));
}

/// The widest domain allowed, cut to the model's.
TableDomain allowed_domain(const LossModel& model) {
  const TableDomain widest = model.LossModel::domain();
  const TableDomain own = model.domain();
  return {.smallest_gap = std::max(own.smallest_gap, widest.smallest_gap),
          .largest_gap = std::min(own.largest_gap, widest.largest_gap),
          .smallest_e = std::max(own.smallest_e, widest.smallest_e),
          .largest_e = std::min(own.largest_e, widest.largest_e)};
}

}  // namespace

// The trapezoid rule on half a turn errs by the harmonic of twice its number of steps. That is
// below rounding from 44 e-folds on, with the double pole of dt/dchi allowed for.
Frequencies geodesic_frequencies(const Orbit& orbit) {
  constexpr std::size_t most_steps = 1024;  // enough for the widest domain
  static const auto cosines = [] {
    std::array<double, most_steps + 1> table{};
    for (std::size_t j = 0; j <= most_steps; ++j) {
      table[j] = std::cos(std::numbers::pi * static_cast<double>(j) / most_steps);
    }
    return table;
  }();
  const double wanted = std::clamp(22 / harmonic_decay(orbit), 2.0, double{most_steps});
  const std::size_t steps = std::bit_ceil(static_cast<std::size_t>(std::ceil(wanted)));

  const auto [p, e] = orbit;
  double time = 0;
  double azimuth = 0;
  for (std::size_t j = 0; j <= most_steps; j += most_steps / steps) {
    const double weight = j % most_steps == 0 ? 0.5 : 1;
    time += weight * geodesic::dt_dchi(p, e * e, e * cosines[j]);
    azimuth += weight * geodesic::dphi_dchi(p, e * cosines[j]);
  }
  return {.r = static_cast<double>(steps) / time, .phi = azimuth / time};
}

MeanEquations::MeanEquations(const LossModel& model, const Binary& binary,
                             const CompleteSettings& settings)
    : model_(model),
      settings_(settings),
      domain_(allowed_domain(model)),
      small_(binary.small_parameter()),
      symmetric_(binary.expansion == Expansion::symmetric) {
  validate_mass_ratio(binary.mass_ratio, symmetric_ ? 1 : largest_mass_ratio);
  validate_accuracy(settings.tolerance, settings.margin);
  require_term(!settings.second_order_losses || model.has_second_order(), model,
               "second-order losses", "a second-order table", "conservative");
  require_term(!settings.frequency_shifts || model.has_frequency_shifts(), model,
               "frequency shifts", "a table of the force", "dissipative");
}

void MeanEquations::require_inside(const Orbit& orbit) const {
  require_bound(orbit);
  if (domain_.contains(orbit)) return;
  throw InputError(fmt::format("the orbit p = {}, e = {} lies outside {}, which covers {}", orbit.p,
                               orbit.e, model_.description(), in_words(domain_)));
}

std::pair<Orbit, double> MeanEquations::beside(const Orbit& orbit) const {
  // This size leaves seven digits, and the step is towards the middle of the range of e.
  const double step = 2 * orbit.e < domain_.smallest_e + domain_.largest_e ? 1e-7 : -1e-7;
  return {orbit_at(gap_of(orbit), orbit.e * std::exp(step)), step};
}

Drift MeanEquations::model_drift(const Orbit& orbit) const {
  const double e = std::max(orbit.e, circular_to_rounding);
  const AveragedRates first = model_.rates({orbit.p, e});
  const bool has_next = settings_.second_order_losses;
  const AveragedRates next = has_next ? model_.second_order_rates({orbit.p, e}) : AveragedRates{};
  const double first_weight = small_ * (has_next && symmetric_ ? 1 + 3 * small_ : 1);
  const auto sum = [&](const Interpolated& f1, const Interpolated& f2, double Interpolated::*of) {
    return first_weight * f1.*of + small_ * small_ * f2.*of;
  };
  const auto by_y = [&](const Interpolated& f1, const Interpolated& f2) {
    return e * (2 * sum(f1, f2, &Interpolated::d_dp) + sum(f1, f2, &Interpolated::d_de));
  };

  const double p_rate = sum(first.p, next.p, &Interpolated::value);
  const double e_rate = sum(first.e, next.e, &Interpolated::value);
  const double e_by_y = by_y(first.e, next.e);
  const double gap = p_rate - 2 * e_rate;
  return {.p = p_rate,
          .log_e = e_rate / e,
          .gap = gap,
          .log_e_by_y = (e_by_y - e_rate) / e,
          .gap_by_y = by_y(first.p, next.p) - 2 * e_by_y,
          .p_error = sum(first.p, next.p, &Interpolated::error),
          .log_e_error = sum(first.e, next.e, &Interpolated::error) / e,
          .correction = std::abs(gap / (small_ * (first.p.value - 2 * first.e.value)) - 1)};
}

Drift MeanEquations::drift(const Orbit& orbit) const {
  Drift here = model_drift(orbit);
  if (!model_.has_derivatives()) {
    const auto [other, step] = beside(orbit);
    const Drift there = model_drift(other);
    here.log_e_by_y = (there.log_e - here.log_e) / step;
    here.gap_by_y = (there.gap - here.gap) / step;
  }
  if (!std::isfinite(here.gap + here.p_error + here.log_e_error)) refuse_non_finite_force(orbit);
  return here;
}

Frequencies MeanEquations::frequencies(const Orbit& orbit) const {
  const Frequencies leading = geodesic_frequencies(orbit);
  if (!settings_.frequency_shifts) return leading;
  const auto [radial, azimuthal] = model_.frequency_shifts(orbit);
  if (!std::isfinite(radial.value + radial.error + azimuthal.value + azimuthal.error)) {
    refuse_non_finite_force(orbit);
  }
  const double r = small_ * (radial.value + (symmetric_ ? leading.r : 0));
  const double phi = small_ * (azimuthal.value + (symmetric_ ? leading.phi : 0));
  return {.r = leading.r + r,
          .phi = leading.phi + phi,
          .r_error = small_ * radial.error,
          .phi_error = small_ * azimuthal.error,
          .correction = std::max(std::abs(r / leading.r), std::abs(phi / leading.phi))};
}

}  // namespace inspiral

std::string_view name(Expansion expansion) {
  return expansion == Expansion::symmetric ? "symmetric" : "mass_ratio";
}

double Binary::small_parameter() const {
  if (expansion == Expansion::mass_ratio) return mass_ratio;
  return mass_ratio / ((1 + mass_ratio) * (1 + mass_ratio));
}

Binary binary_of(double m1, double m2) {
  if (!(m2 > 0 && m1 >= m2 && std::isfinite(m1))) {
    throw InputError(fmt::format(
        "the masses {} and {} are not allowed: give two positive ones, the larger first", m1, m2));
  }
  return {.mass_ratio = m2 / m1, .expansion = Expansion::symmetric};
}

MeanRates mean_rates(const LossModel& model, const Orbit& orbit, const Binary& binary,
                     const CompleteSettings& settings) {
  const inspiral::MeanEquations equations(model, binary, settings);
  equations.require_inside(orbit);
  const inspiral::Drift drift = equations.drift(orbit);
  const inspiral::Frequencies omega = equations.frequencies(orbit);
  return {.p = drift.p, .e = drift.log_e * orbit.e, .q_r = omega.r, .q_phi = omega.phi};
}

}  // namespace apsis
