#include "force/reduction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "force/flux.hpp"
#include "force/orbit_context.hpp"
#include "force/resampling.hpp"

namespace apsis {
namespace {

/// The redshift comes at little cost, so it is held to this fraction of the tolerance.
constexpr double redshift_share = 0.1;
/// Of an error, the fraction that the final Fourier series may add by leaving out harmonics.
constexpr double series_share = 0.05;
constexpr double relative_rounding = 1e-14;

}  // namespace

Reduction::Reduction(const Problem& problem, const Attempt& attempt)
    : problem_(problem), trajectory_(problem.orbit), plan_(problem, trajectory_, attempt) {
  if (problem.fluxes_only) return;
  const std::vector<Particle> way_out = uniform_in_anomaly(trajectory_, plan_.intervals);
  for (int j = 0; j < 2 * plan_.intervals; ++j) around_.push_back(around_orbit(way_out, j));
}

void Reduction::add(BlockResult multipole) {
  const int l = last_l() + 1;
  for (std::size_t i = 0; i < fluxes_.size(); ++i) {
    const double flux = multipole.flux.*flux_members[i];
    fluxes_[i].push_back(
        {{flux}, multipole.flux_error.*flux_members[i] + 10 * relative_rounding * std::abs(flux)});
  }
  const std::size_t size = around_.size();
  const double force_noise = multipole.truncation + multipole.rounding;
  const double metric_noise = force_noise * 2 * trajectory_.apoapsis() / (l + 1);
  for (Part* part : {&conservative_, &dissipative_, &metric_conservative_, &metric_dissipative_}) {
    LMode& mode = part->modes.emplace_back();
    mode.noise = part->first == force_t ? force_noise : metric_noise;
    for (int q = part->first; q < part->first + part->count; ++q) {
      const double mirror = conservative_is_even[q] == part->conservative ? 1 : -1;
      for (std::size_t j = 0; j < size; ++j) {
        const double value =
            multipole.residual[j][q] + mirror * multipole.residual[(size - j) % size][q];
        mode.value.push_back(value / 2 * std::pow(around_[j].r, radius_power[q]));
      }
    }
  }

  // U_gsf = U0 (<h_uu> / 2 + alpha E U0), averaged over proper time, where dtau/dt = f / E.
  const OrbitConstants& constants = trajectory_.constants();
  double mean = 0;
  for (std::size_t j = 0; j < size; ++j) {
    const Particle& x = around_[j];
    mean += metric_along_velocity(trajectory_, x, multipole.residual[j]) *
            trajectory_.dq_dlambda(x.r) * (1 - 2 / x.r) /
            (constants.energy * static_cast<double>(size));
  }
  const double scale = constants.redshift * constants.redshift;
  redshift_.push_back(
      {{scale * (mean / 2 + multipole.alpha * constants.energy)}, scale * metric_noise / 2});

  multipole.residual.clear();
  total_.add(multipole);
  multipole.amplitudes.clear();
  multipoles_.push_back(std::move(multipole));
}

ModeSum Reduction::sum(const Part& part) const {
  // A puncture through distance^n leaves modes that fall as l^-(n+2), with n rounded down to even.
  return part.conservative ? sum_power_law(part.modes, plan_.puncture_order / 2 + 1)
                           : sum_geometric(part.modes);
}

ModeSum Reduction::redshift() const {
  return sum_power_law(redshift_, plan_.puncture_order / 2 + 1);
}

ModeSum Reduction::flux(std::size_t index) const { return sum_geometric(fluxes_[index]); }

double Reduction::sampling_error(const Part& part, const ModeSum& sum) const {
  if (problem_.orbit.e == 0) return 0;
  double error = 0;
  for (int q = 0; q < part.count; ++q) {
    error = std::max(error, interpolation_error(
                                std::span(sum.value).subspan(q * around_.size(), around_.size())));
  }
  return error;
}

Reduction::Verdict Reduction::verdict() const {
  const double tolerance = problem_.settings.tolerance;
  Verdict verdict;
  // `aim` is the scale that decides when to stop, and `promise` the one that the tolerance refers
  // to.
  const auto judge = [&](const char* what, const ModeSum& sum, double other_error, double aim,
                         double promise) {
    const double error = (sum.error() + other_error) * (1 + series_share);
    const double floor = sum.noise_error + other_error;
    verdict.more_l = verdict.more_l || (error > tolerance * aim && sum.tail_error > 0.3 * floor);
    if (error > tolerance * promise) {
      verdict.misses.push_back(
          fmt::format("the {} misses the tolerance {:g}: its relative error may be {:.1e}", what,
                      tolerance, error / promise));
    }
  };

  constexpr std::array names{"energy flux at infinity", "energy flux into the horizon",
                             "angular momentum flux at infinity",
                             "angular momentum flux into the horizon"};
  for (std::size_t i = 0; i < fluxes_.size(); ++i) {
    const ModeSum own = flux(i);
    const double total = std::abs(total_.flux.*flux_members[i] + total_.flux.*flux_members[i ^ 1]);
    judge(names[i], own, 0, problem_.fluxes_only ? own.size() : total, total);
  }
  if (problem_.fluxes_only) return verdict;

  for (const Part* part : {&conservative_, &dissipative_}) {
    const ModeSum force = sum(*part);
    const double sampling = sampling_error(*part, force);
    // Low multipoles of the puncture have fine structure that cancels against the next few.
    verdict.more_samples =
        verdict.more_samples ||
        (last_l() >= 7 && sampling > 0.3 * tolerance * force.size() && sampling > force.error());
    judge(part->conservative ? "conservative force" : "dissipative force", force, sampling,
          force.size(), force.size());
  }
  const ModeSum invariant = redshift();
  judge("redshift", invariant, 0, redshift_share * invariant.size(), invariant.size());
  return verdict;
}

ForceResult Reduction::result() const {
  ForceResult result;
  result.orbit = problem_.orbit;
  result.settings = problem_.settings;
  result.notes = verdict().misses;
  result.converged = result.notes.empty();
  result.lmax = last_l();
  result.modes = static_cast<long long>(total_.modes);
  for (std::size_t i = 0; i < fluxes_.size(); ++i) {
    const ModeSum sum = flux(i);
    result.flux.*flux_members[i] = sum.value[0];
    result.flux_error.*flux_members[i] = sum.error();
  }
  for (const BlockResult& multipole : multipoles_) result.flux_by_l.push_back(multipole.flux);
  result.solver_disagreement = total_.solver_disagreement;
  result.amplitudes = total_.amplitudes;
  std::ranges::sort(result.amplitudes, {},
                    [](const ModeAmplitude& a) { return std::tuple(a.l, a.m, a.k); });
  if (!problem_.fluxes_only) fill_force(result);
  return result;
}

void Reduction::fill_force(ForceResult& result) const {
  const std::size_t size = around_.size();
  const auto force_series = [&](const Part& part, const std::vector<double>& samples,
                                double error) {
    const auto component = [&](int q) {
      return series_in_chi(trajectory_, std::span(samples).subspan(q * size, size), radius_power[q],
                           conservative_is_even[q] == part.conservative ? 1 : -1,
                           series_share * error);
    };
    return ForceSeries{component(force_t), component(force_r), component(force_phi)};
  };
  const auto force_part = [&](const Part& part, const ModeSum& force) {
    const double error = force.error() + sampling_error(part, force);
    return ForcePart{force_series(part, force.value, error), (1 + series_share) * error};
  };
  const ModeSum dissipative = sum(dissipative_);
  result.conservative = force_part(conservative_, sum(conservative_));
  result.dissipative = force_part(dissipative_, dissipative);
  for (int l = 0; l <= last_l(); ++l) {
    result.by_l.push_back(
        {force_series(conservative_, conservative_.modes[l].value, result.conservative.error),
         force_series(dissipative_, dissipative_.modes[l].value, result.dissipative.error),
         redshift_[l].value[0]});
  }

  ModeSum metric = sum(metric_conservative_);
  const ModeSum radiative = sum(metric_dissipative_);
  std::ranges::transform(metric.value, radiative.value, metric.value.begin(), std::plus());
  const double metric_error =
      metric.error() + radiative.error() + sampling_error(metric_conservative_, metric);
  result.metric.error = (1 + series_share) * metric_error;
  for (std::size_t i = 0; i < result.metric.components.size(); ++i) {
    result.metric.components[i] =
        series_in_chi(trajectory_, std::span(metric.value).subspan(i * size, size),
                      radius_power[metric_tt + i], 0, series_share * metric_error);
  }

  const ModeSum invariant = redshift();
  result.redshift = invariant.value[0];
  result.redshift_error = invariant.error();
  result.alpha = total_.alpha;
  result.alpha_error = relative_rounding * std::abs(total_.alpha);
  result.method = plan_.method;
  result.puncture_order = plan_.puncture_order;
  result.gauge_residual = total_.gauge_residual;

  // <f F^t / u^t> = -Edot and <r^2 F^phi / u^t> = -Ldot.
  double energy_rate = 0;
  double momentum_rate = 0;
  for (std::size_t j = 0; j < size; ++j) {
    const double r = around_[j].r;
    const double dtau = trajectory_.dq_dlambda(r) * (1 - 2 / r) /
                        (trajectory_.constants().energy * static_cast<double>(size));
    energy_rate += (1 - 2 / r) * dissipative.value[force_t * size + j] * dtau;
    momentum_rate += r * dissipative.value[force_phi * size + j] * dtau;
  }
  const Fluxes& carried = result.flux;
  result.flux_balance =
      std::max(std::abs(1 + energy_rate / (carried.energy_infinity + carried.energy_horizon)),
               std::abs(1 + momentum_rate / (carried.angular_momentum_infinity +
                                             carried.angular_momentum_horizon)));
}

}  // namespace apsis
