#pragma once

// How far a table lies from a direct run of the same orbit.

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "apsis/table.hpp"
#include "orbit/geodesic.hpp"
#include "table/balance.hpp"
#include "table/strain.hpp"

namespace apsis::test {

inline constexpr int comparison_points = 512;

/// <-f F^t / u^t> and <-r^2 F^phi / u^t> over t.
inline Losses averaged_losses(const Orbit& orbit, const ForceSeries& force) {
  const auto [p, e] = orbit;
  Losses lost;
  const double period = constants(orbit).radial_period;
  for (int j = 0; j < comparison_points; ++j) {
    const double step = 2 * std::numbers::pi / comparison_points;
    const double a = e * std::cos(j * step);
    const double r = p / (1 + a);
    const double dtau =
        step * geodesic::dt_dchi(p, e * e, a) * (1 - 2 / r) / geodesic::energy(p, e * e);
    lost.energy -= (1 - 2 / r) * force.t(j * step) * dtau / period;
    lost.angular_momentum -= r * r * force.phi(j * step) * dtau / period;
  }
  return lost;
}

/// All three are relative to one magnitude.
struct Difference {
  double found = 0;
  double estimate = 0;   ///< the table's
  double reference = 0;  ///< the direct run's own error

  [[nodiscard]] bool covered() const { return found <= estimate + reference; }
};

inline Difference difference(const Interpolated& table, double direct, double error, double size) {
  return {std::abs(table.value - direct) / size, table.error / size, error / size};
}

/// Of F^t, F^r and r F^phi, against their largest magnitude on the orbit.
inline Difference difference(const Orbit& orbit, const InterpolatedSeries& table,
                             const ForcePart& direct) {
  double largest = 0;
  double worst = 0;
  for (int j = 0; j < comparison_points; ++j) {
    const double chi = 2 * std::numbers::pi * j / comparison_points;
    const double r = orbit.p / (1 + orbit.e * std::cos(chi));
    for (const auto& [component, weight] :
         {std::pair{&ForceSeries::t, 1.0}, {&ForceSeries::r, 1.0}, {&ForceSeries::phi, r}}) {
      const double exact = weight * (direct.*component)(chi);
      largest = std::max(largest, std::abs(exact));
      worst = std::max(worst, std::abs(weight * (table.value.*component)(chi)-exact));
    }
  }
  return {worst / largest, table.error / largest, direct.error / largest};
}

struct Comparison {
  Difference conservative;
  Difference dissipative;
  Difference redshift;
  Difference energy_flux;
  Difference p_rate;
  Difference e_rate;
  /// The same two rates from the average of the table's force, which has no estimate of its own.
  double p_rate_of_force = 0;
  double e_rate_of_force = 0;
};

/// Of dp/dt and de/dt. That changes sign near the separatrix, so it is measured against no less
/// than (e / p) dp/dt. The orbit must have e > 0.
inline std::pair<Difference, Difference> rate_differences(const AveragedRates& rates,
                                                          const FluxResult& direct) {
  const Orbit orbit = direct.orbit;
  const BalanceLaws laws = balance_laws(orbit);
  const double p_rate = laws.p.rate(total(direct.flux));
  const double e_rate = laws.e.rate(total(direct.flux));
  const double p_size = std::abs(p_rate);
  const double e_size = std::max(std::abs(e_rate), p_size * orbit.e / orbit.p);
  return {difference(rates.p, p_rate, laws.p.error(total(direct.flux_error)), p_size),
          difference(rates.e, e_rate, laws.e.error(total(direct.flux_error)), e_size)};
}

inline Comparison compare(const Table& table, const ForceResult& direct) {
  const Orbit orbit = direct.orbit;
  const auto [conservative, dissipative] = table.series(orbit);
  const BalanceLaws laws = balance_laws(orbit);
  const Losses averaged = averaged_losses(orbit, dissipative.value);
  const auto [p_rate, e_rate] = rate_differences(table.rates(orbit), direct);
  const auto [p_of_force, e_of_force] = rate_differences(
      {{.value = laws.p.rate(averaged)}, {.value = laws.e.rate(averaged)}}, direct);
  return {
      .conservative = difference(orbit, conservative, direct.conservative),
      .dissipative = difference(orbit, dissipative, direct.dissipative),
      .redshift = difference(table.redshift(orbit), direct.redshift, direct.redshift_error,
                             std::abs(direct.redshift)),
      .energy_flux = difference(table.fluxes(orbit).energy_infinity, direct.flux.energy_infinity,
                                direct.flux_error.energy_infinity, direct.flux.energy_infinity),
      .p_rate = p_rate,
      .e_rate = e_rate,
      .p_rate_of_force = p_of_force.found,
      .e_rate_of_force = e_of_force.found};
}

/// The root of the summed squares of the differences of all A_lmn, against that of the amplitudes.
/// Averaged over the sky, the mismatch is at most half its square. The run must keep its modes.
inline Difference amplitude_difference(const Table& table, const FluxResult& direct) {
  std::map<ModeIndex, std::complex<double>> differences;
  double power = 0;
  for (const ModeAmplitude& mode : direct.amplitudes) {
    if (mode.m == 0 && mode.k == 0) continue;
    power += std::norm(differences[{mode.l, mode.m, mode.k}] = strain_amplitude(mode));
  }
  const InterpolatedAmplitudes found = table.amplitudes(direct.orbit);
  for (std::size_t i = 0; i < found.values.size(); ++i) {
    if (found.values[i] != 0.0) differences[table.modes()[i]] -= found.values[i];
  }
  double lost = 0;
  for (const auto& [mode, value] : differences) lost += std::norm(value);
  return {std::sqrt(lost / power), found.error / std::sqrt(power), 0};
}

}  // namespace apsis::test
