#include "table/balance.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "orbit/geodesic.hpp"

namespace apsis {
namespace {

double weighted(const std::vector<double>& weights, const std::vector<double>& coefficients) {
  return std::inner_product(weights.begin(), weights.end(), coefficients.begin(), 0.0);
}

}  // namespace

/// The losses that a unit coefficient of each harmonic causes.
struct Averager::Weights {
  std::vector<double> energy_by_t;
  std::vector<double> energy_by_r;
  std::vector<double> momentum_by_phi;
  double phi_as_t = 0;  ///< L / E: for the energy, F^phi counts as this much F^t

  [[nodiscard]] Losses of(const ForceSeries& force) const {
    return {
        weighted(energy_by_r, force.r.sine) + phi_as_t * weighted(energy_by_t, force.phi.cosine),
        weighted(momentum_by_phi, force.phi.cosine)};
  }
};

// The midpoint rule in chi converges geometrically. The weights share the force's singularity at
// the separatrix, and the points to spare are for their pole at r = infinity, up to e = 0.95.
Averager::Averager(std::size_t harmonics) : harmonics_(harmonics) {
  const std::size_t points = harmonics + 48;
  for (std::size_t j = 0; j < points; ++j) {
    const double chi =
        std::numbers::pi * (static_cast<double>(j) + 0.5) / static_cast<double>(points);
    for (std::size_t n = 0; n < harmonics; ++n) {
      cosines_.push_back(std::cos(static_cast<double>(n) * chi));
      sines_.push_back(std::sin(static_cast<double>(n) * chi));
    }
  }
}

Averager::Weights Averager::weights(const Orbit& orbit) const {
  const auto [p, e] = orbit;
  const double energy = geodesic::energy(p, e * e);
  const std::vector<double> zeros(harmonics_);
  Weights sums{zeros, zeros, zeros, geodesic::angular_momentum(p, e * e) / energy};
  double period = 0;
  for (std::size_t start = 0; start < cosines_.size(); start += harmonics_) {
    const double a = e * cosines_[start + 1];
    const double r = p / (1 + a);
    const double f = 1 - 2 / r;
    const double dt = geodesic::dt_dchi(p, e * e, a);
    const double dtau = dt * f / energy;
    const double dr = dtau * geodesic::radial_velocity(p, e * e, a, e * sines_[start + 1]);
    period += dt;
    for (std::size_t n = 0; n < harmonics_; ++n) {
      sums.energy_by_t[n] -= f * dtau * cosines_[start + n];
      sums.energy_by_r[n] -= dr / energy * sines_[start + n];
      sums.momentum_by_phi[n] -= r * r * dtau * cosines_[start + n];
    }
  }
  for (auto* each : {&sums.energy_by_t, &sums.energy_by_r, &sums.momentum_by_phi}) {
    for (double& sum : *each) sum /= period;
  }
  return sums;
}

Losses Averager::losses(const Orbit& orbit, const ForceSeries& force) const {
  return weights(orbit).of(force);
}

double Averager::impose(const Orbit& orbit, double p_rate, double e_rate,
                        ForceSeries& force) const {
  const Weights by = weights(orbit);
  const auto [p_law, e_law] = balance_laws(orbit);
  const Losses present = by.of(force);
  const double p_short = p_rate - p_law.rate(present);
  const double e_short = e_rate - e_law.rate(present);

  // The losses from a unit F^phi, and from F^r = sin(chi).
  const Losses by_phi{by.phi_as_t * by.energy_by_t[0], by.momentum_by_phi[0]};
  const Losses by_r{by.energy_by_r[1], 0};
  double r_change = 0;
  if (const double e2 = orbit.e * orbit.e; e2 > 0) {
    const double mix = e_law.rate(by_phi) / p_law.rate(by_phi);
    // Rounding spoils the present de/dt as 1/e, so below e = 1e-4 the change fades out.
    r_change =
        e2 / (e2 + 1e-8) * (e_short - mix * p_short) / (e_law.rate(by_r) - mix * p_law.rate(by_r));
  }
  const double phi_change = (p_short - r_change * p_law.rate(by_r)) / p_law.rate(by_phi);
  force.r.sine[1] += r_change;
  force.phi.cosine[0] += phi_change;

  const double t_change =
      (by.of(force).energy - weighted(by.energy_by_t, force.t.cosine)) / by.energy_by_t[0];
  force.t.cosine[0] += t_change;
  const double apoapsis = orbit.p / (1 - orbit.e);
  return std::max({std::abs(t_change), std::abs(r_change), apoapsis * std::abs(phi_change)});
}

}  // namespace apsis
