#include "force/reduction.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "force/orbit_context.hpp"
#include "force/resampling.hpp"
#include "modes/special_modes.hpp"

namespace apsis {
namespace {

/// The redshift comes at little cost, so it aims at this fraction of the tolerance.
constexpr double redshift_share = 0.1;

}  // namespace

Reduction::Reduction(const Problem& problem, const Attempt& attempt)
    : problem_(problem),
      trajectory_(problem.orbit),
      plan_(problem, trajectory_, attempt),
      fluxes_(problem) {
  for (const Grid grid : {fine, coarse}) {
    const std::vector<Particle> way_out = uniform_in_anomaly(trajectory_, plan_.intervals[grid]);
    for (int j = 0; j < 2 * plan_.intervals[grid]; ++j)
      around_[grid].push_back(around_orbit(way_out, j));
  }
}

void Reduction::add(const BlockResult& multipole) {
  fluxes_.add(multipole);
  alpha_ += multipole.alpha;
  gauge_residual_ = std::max(gauge_residual_, multipole.gauge_residual);
  const int l = fluxes_.last_l();
  const std::vector<Particle>& around = around_[grid_of(l)];
  const std::size_t size = around.size();
  const double metric_per_force = 2 * trajectory_.apoapsis() / (l + 1);
  for (Part* part : {&conservative_, &dissipative_, &metric_conservative_, &metric_dissipative_}) {
    const double unit = part->first == force_t ? 1 : metric_per_force;
    LMode mode{{}, unit * multipole.truncation, unit * multipole.rounding};
    std::vector<double>& sum = part->by_grid[grid_of(l)];
    sum.resize(part->count * size);
    for (int q = part->first; q < part->first + part->count; ++q) {
      const double mirror = conservative_is_even[q] == part->conservative ? 1 : -1;
      std::vector<double> samples(size);
      for (std::size_t j = 0; j < size; ++j) {
        const double value =
            multipole.residual[j][q] + mirror * multipole.residual[(size - j) % size][q];
        samples[j] = value / 2 * std::pow(around[j].r, radius_power[q]);
        sum[(q - part->first) * size + j] += samples[j];
      }
      std::ranges::copy(resample(samples, around_[fine].size()), std::back_inserter(mode.value));
    }
    part->modes.push_back(std::move(mode));
  }

  // U_gsf = U0 (<h_uu> / 2 + alpha E U0), averaged over proper time, where dtau/dt = f / E.
  const OrbitConstants& constants = trajectory_.constants();
  double mean = 0;
  for (std::size_t j = 0; j < size; ++j) {
    const Particle& x = around[j];
    mean += metric_along_velocity(trajectory_, x, multipole.residual[j]) *
            trajectory_.dq_dlambda(x.r) * (1 - 2 / x.r) /
            (constants.energy * static_cast<double>(size));
  }
  const double scale = constants.redshift * constants.redshift;
  const double unit = scale * metric_per_force / 2;
  redshift_.push_back({{scale * (mean / 2 + multipole.alpha * constants.energy)},
                       unit * multipole.truncation,
                       unit * multipole.rounding});
}

ModeSum Reduction::sum(const Part& part) const {
  // A puncture through distance^n leaves modes that fall as l^-(n+2), with n rounded down to even.
  return part.conservative ? sum_power_law(part.modes, plan_.puncture_order / 2 + 1)
                           : sum_geometric(part.modes);
}

ModeSum Reduction::redshift() const {
  return sum_power_law(redshift_, plan_.puncture_order / 2 + 1);
}

double Reduction::sampling_error(const Part& part) const {
  if (problem_.orbit.e == 0) return 0;
  double total = 0;
  for (const std::vector<double>& sum : part.by_grid) {
    const std::size_t size = sum.size() / part.count;
    double error = 0;
    for (std::size_t first = 0; first < sum.size(); first += size) {
      error = std::max(error, interpolation_error(std::span(sum).subspan(first, size)));
    }
    total += error;
  }
  return total;
}

// <f F^t / u^t> = -Edot and <r^2 F^phi / u^t> = -Ldot. The samples hold r F^phi.
std::array<Reduction::Balance, 2> Reduction::flux_balance() const {
  const ModeSum force = sum(dissipative_);
  const double force_error = (1 + series_share) * (force.error() + sampling_error(dissipative_));
  const std::size_t size = around_[fine].size();
  const auto balance = [&](int component, const ModeSum& flux) {
    double rate = 0;
    double weights = 0;
    for (std::size_t j = 0; j < size; ++j) {
      const double r = around_[fine][j].r;
      const double dtau = trajectory_.dq_dlambda(r) * (1 - 2 / r) /
                          (trajectory_.constants().energy * static_cast<double>(size));
      const double weight = (component == force_t ? 1 - 2 / r : r) * dtau;
      rate += weight * force.value[component * size + j];
      weights += weight;
    }
    return Balance{std::abs(1 + rate / flux.value[0]),
                   (weights * force_error + flux.error()) / flux.size()};
  };
  return {balance(force_t, fluxes_.both_boundaries(0)),
          balance(force_phi, fluxes_.both_boundaries(2))};
}

Verdict Reduction::verdict() const {
  const double tolerance = problem_.settings.tolerance;
  Verdict verdict{.tolerance = tolerance};
  fluxes_.judge(verdict);
  for (const Part* part : {&conservative_, &dissipative_}) {
    const ModeSum force = sum(*part);
    const double sampling = sampling_error(*part);
    // Start over if the grid takes a fair part of the tolerance, unless noise would hide the gain.
    verdict.more_samples = verdict.more_samples || (sampling > 0.3 * tolerance * force.size() &&
                                                    sampling > force.noise_error);
    verdict.judge(part->conservative ? "conservative force" : "dissipative force", force, sampling,
                  force.size(), force.size());
  }
  const ModeSum invariant = redshift();
  // The tolerance is a promise on the force and the fluxes; the redshift only steers lmax.
  verdict.judge("redshift", invariant, 0, redshift_share * invariant.size(), HUGE_VAL);
  const auto [energy, momentum] = flux_balance();
  verdict.check("the force misses the energy flux", energy.mismatch, energy.allowed);
  verdict.check("the force misses the angular momentum flux", momentum.mismatch, momentum.allowed);
  return verdict;
}

ForceResult Reduction::result() const {
  ForceResult result;
  fluxes_.fill(verdict(), result);
  fill_force(result);
  return result;
}

void Reduction::fill_force(ForceResult& result) const {
  const std::size_t size = around_[fine].size();
  const double tolerance = problem_.settings.tolerance;
  const auto force_series = [&](const Part& part, const std::vector<double>& samples,
                                const ModeSum& force) {
    const double allowance =
        series_share * std::min(force.error(), 0.02 * tolerance * force.size());
    const auto component = [&](int q) {
      return series_in_chi(trajectory_, std::span(samples).subspan(q * size, size), radius_power[q],
                           conservative_is_even[q] == part.conservative ? 1 : -1, allowance);
    };
    return ForceSeries{component(force_t), component(force_r), component(force_phi)};
  };
  const auto force_part = [&](const Part& part, const ModeSum& force) {
    const double error = force.error() + sampling_error(part);
    return ForcePart{force_series(part, force.value, force), (1 + series_share) * error};
  };
  const ModeSum dissipative = sum(dissipative_);
  const ModeSum conservative = sum(conservative_);
  result.conservative = force_part(conservative_, conservative);
  result.dissipative = force_part(dissipative_, dissipative);
  for (int l = 0; l <= fluxes_.last_l(); ++l) {
    result.by_l.push_back({force_series(conservative_, conservative_.modes[l].value, conservative),
                           force_series(dissipative_, dissipative_.modes[l].value, dissipative),
                           redshift_[l].value[0]});
  }

  ModeSum metric = sum(metric_conservative_);
  const ModeSum radiative = sum(metric_dissipative_);
  std::ranges::transform(metric.value, radiative.value, metric.value.begin(), std::plus());
  const double metric_error = metric.error() + radiative.error() +
                              sampling_error(metric_conservative_) +
                              sampling_error(metric_dissipative_);
  result.metric.error = (1 + series_share) * metric_error;
  for (std::size_t i = 0; i < result.metric.components.size(); ++i) {
    result.metric.components[i] = series_in_chi(
        trajectory_, std::span(metric.value).subspan(i * size, size), radius_power[metric_tt + i],
        0, series_share * std::min(metric_error, tolerance * metric.size()));
  }

  const ModeSum invariant = redshift();
  result.redshift = invariant.value[0];
  result.redshift_error = invariant.error();
  OrbitSampling sampling(problem_.orbit);
  const MeasuredAlpha measured = measure_alpha(sampling);
  result.alpha = alpha_;
  result.alpha_error = measured.error + std::abs(measured.value - alpha_);
  result.method = plan_.method;
  result.puncture_order = plan_.puncture_order;
  result.gauge_residual = gauge_residual_;
  const auto [energy, momentum] = flux_balance();
  result.flux_balance = std::max(energy.mismatch, momentum.mismatch);
}

}  // namespace apsis
