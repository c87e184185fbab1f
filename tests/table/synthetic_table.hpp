#pragma once

// A made-up force in closed form, with the leading powers of the real one and its square root at
// the separatrix, and tables of it.

#include <cmath>
#include <functional>
#include <numbers>

#include "apsis/table.hpp"
#include "orbit/geodesic.hpp"
#include "support/fourier.hpp"
#include "table/table_file.hpp"

namespace apsis::test {

inline ForceParts<Components<double>> synthetic_force(const Orbit& orbit, double chi) {
  const auto [p, e] = orbit;
  const double a = e * std::cos(chi);
  const double u = (1 + a) / p;
  const double ur = geodesic::radial_velocity(p, e * e, a, e * std::sin(chi));
  const double angular_momentum = geodesic::angular_momentum(p, e * e);
  const double energy = geodesic::energy(p, e * e);
  const auto orthogonal = [&](double r, double phi) -> Components<double> {
    return {(ur * r / (1 - 2 * u) + angular_momentum * phi) / energy, r, phi};
  };
  const double spin = angular_momentum * u * u;
  return {orthogonal(2 * u * u * (1 - 3.5 * u + ur * ur), -2 * u * u * ur * spin),
          orthogonal(12 * u * u * u * ur, -6.4 * u * u * u * spin * (1 + u * std::sqrt(u)))};
}

/// The fluxes balance the dissipative force, and a part that grows inwards goes to the horizon.
inline ForceResult synthetic_result(const Orbit& orbit) {
  constexpr int points = 256;
  const auto [p, e] = orbit;
  std::array<std::vector<double>, 6> samples;
  double period = 0;
  double energy_lost = 0;
  double momentum_lost = 0;
  for (int j = 0; j < points; ++j) {
    const double chi = 2 * std::numbers::pi * j / points;
    const auto [conservative, dissipative] = synthetic_force(orbit, chi);
    const std::array all{conservative.t, conservative.r, conservative.phi,
                         dissipative.t,  dissipative.r,  dissipative.phi};
    for (std::size_t c = 0; c < all.size(); ++c) samples[c].push_back(all[c]);
    const double r = p / (1 + e * std::cos(chi));
    const double dt = geodesic::dt_dchi(p, e * e, e * std::cos(chi));
    const double dtau = dt * (1 - 2 / r) / geodesic::energy(p, e * e);
    period += dt;
    energy_lost -= (1 - 2 / r) * dissipative.t * dtau;
    momentum_lost -= r * r * dissipative.phi * dtau;
  }
  const auto series = [&](std::size_t c, bool even) {
    FourierSeries fit = interpolate_periodic(samples[c]);
    (even ? fit.sine : fit.cosine).clear();
    truncate(fit, 1e-12 * std::pow(orbit.p, c < 3 ? -3 : -5));
    return fit;
  };
  const double absorbed = std::pow(p, -4);
  ForceResult result;
  result.orbit = orbit;
  result.converged = true;
  result.flux = {(1 - absorbed) * energy_lost / period, absorbed * energy_lost / period,
                 (1 - absorbed) * momentum_lost / period, absorbed * momentum_lost / period};
  result.conservative = {{series(0, false), series(1, true), series(2, false)}, 1e-12 / (p * p)};
  result.dissipative = {{series(3, true), series(4, false), series(5, true)}, 1e-11 * absorbed};
  result.redshift = -(1 - e * e) / (p - 3 - e * e);
  result.alpha = (1 - e * e) / std::sqrt(p * (p - 3 - e * e));
  return result;
}

inline void write_synthetic_table(
    const std::filesystem::path& path, const ChebyshevGrid& grid,
    const std::function<ForceResult(const Orbit&)>& compute = synthetic_result,
    bool fluxes_alone = false) {
  TableWriter table(path, {.settings = {}, .parts = {.force = !fluxes_alone}, .grid = grid});
  for (const Orbit& orbit : grid.orbits()) table.add(compute(orbit));
  table.commit();
}

/// Of a result, a table interpolates F1, F2 at fixed actions and the frequency shifts.
inline void write_second_order_table(
    const std::filesystem::path& path, const ChebyshevGrid& grid,
    const std::function<SecondOrderResult(const Orbit&)>& compute) {
  TableWriter table(path, {.settings = {},
                           .parts = {.fluxes = false, .force = false, .second_order = true},
                           .grid = grid});
  for (const Orbit& orbit : grid.orbits()) table.add(compute(orbit));
  table.commit();
}

}  // namespace apsis::test
