#include "force/plan.hpp"

#include <algorithm>
#include <cmath>

#include "force/limits.hpp"
#include "orbit/sampling.hpp"

namespace apsis {
namespace {

double periapsis_of(const Orbit& orbit) { return orbit.p / (1 + orbit.e); }

/// A little below the peak of the dissipative force, which is the smaller part: the quadrupole
/// formula gives 32/5 r^(-9/2) on a circle, and eccentricity adds to it.
double dissipative_scale(const Orbit& orbit) {
  return 6 * (1 + 2.5 * orbit.e + 5 * orbit.e * orbit.e) * std::pow(periapsis_of(orbit), -4.5);
}

/// A little below each flux, from Peters' formulas; the horizon's are smaller by v^8.
Fluxes flux_scales(const Orbit& orbit) {
  const auto [p, e] = orbit;
  const double common = 5 * std::pow(1 - e * e, 1.5);
  const double energy = common * (1 + 3 * e * e) * std::pow(p, -5);
  const double momentum = common * std::pow(p, -3.5);
  const double absorbed = (1 + 8 * e * e) * std::pow(p, -4);
  return {energy, energy * absorbed, momentum, momentum * absorbed};
}

}  // namespace

Plan::Plan(const Problem& problem, const Trajectory& trajectory, const Attempt& attempt) {
  const Settings& settings = problem.settings;
  const double tolerance = settings.tolerance;
  const double lmax = expected_lmax(problem) + 3;
  const double share = tolerance / (lmax * lmax);  // half the tolerance, over lmax^2 / 2 blocks

  const Fluxes scales = flux_scales(problem.orbit);
  flux_cut = {share * scales.energy_infinity, share * scales.energy_horizon,
              share * scales.angular_momentum_infinity, share * scales.angular_momentum_horizon};
  if (problem.fluxes_only) return;

  force_cut = 0.5 * share * dissipative_scale(problem.orbit);
  // force_cut against the size of one mode of the retarded force, 1 / r^2.
  const double mode_accuracy = force_cut * std::pow(trajectory.periapsis(), 2);
  allowed_growth = mode_accuracy / 1e-14;
  puncture_order = apsis::puncture_order(settings);

  method = settings.method;
  if (method == Method::automatic) {
    method = attempt.fell_back ? Method::point_source : Method::effective_source;
  }

  if (problem.orbit.e > 0) {
    const auto typical = [](double r) { return std::pow(r, -3) * std::pow(r - 2.5, -2); };
    const int harmonics = harmonics_above(trajectory, typical, std::max(0.01 * tolerance, 1e-12));
    const double base = (1.15 * harmonics + 3) * std::pow(1.6, attempt.refinements);
    const double ringing = 1.3 + 0.3 * problem.orbit.e * std::log(1 / tolerance) *
                                     std::min(1.0, 6 / trajectory.periapsis());
    intervals = {static_cast<int>(std::ceil(ringing * base)), static_cast<int>(std::ceil(base))};
  }
}

int puncture_order(const Settings& settings) {
  return settings.puncture_order.value_or(settings.tolerance < 5e-8   ? 8
                                          : settings.tolerance < 5e-7 ? 6
                                                                      : 4);
}

// Radiation falls by a factor of about r_min / 3 with each l.
int expected_lmax(const Problem& problem) {
  if (problem.settings.lmax) return *problem.settings.lmax;
  const double decay = std::log(periapsis_of(problem.orbit) / (2.6 + 0.5 * problem.orbit.e) + 0.5);
  const double l = 2 + std::log(1 / problem.settings.tolerance) / decay;
  return std::clamp(static_cast<int>(l), 4, limits::largest_l);
}

double block_cost(const Problem& problem, int l) {
  return problem.fluxes_only ? 6.0 * (l + 8) : l + 8;
}

double estimated_seconds(const Problem& problem) {
  const double lmax = expected_lmax(problem);
  return 1e-2 * lmax * lmax / std::pow(1 - problem.orbit.e, 2);
}

}  // namespace apsis
