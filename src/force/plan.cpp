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
  puncture_order = apsis::puncture_order(settings);
  method = settings.method;
  if (method == Method::automatic) {
    method = attempt.fell_back ? Method::point_source : Method::effective_source;
  }

  mode_accuracy = force_cut * std::pow(trajectory.periapsis(), 2);
  allowed_growth = mode_accuracy / (settings.solver == Solver::series ? 1e-14 : 1e-11);
  // The modes m = l of a whirl round far worse than that. Less growth takes more smooth steps,
  // which the effective source pays for one by one, but which cost the point source little.
  if (method == Method::point_source) allowed_growth /= 100;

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

// Radiation falls by a factor of about r_min / 2 with each l, and less in a whirl.
int expected_lmax(const Problem& problem) {
  if (problem.settings.lmax) return *problem.settings.lmax;
  const double decay = std::log(periapsis_of(problem.orbit) / 2.7 + 0.8);
  const double l = 2 + std::log(1 / problem.settings.tolerance) / decay;
  return std::clamp(static_cast<int>(l), problem.fluxes_only ? 4 : 6, limits::largest_l);
}

double block_cost(const Problem& problem, int l) {
  return problem.fluxes_only ? 6.0 * (l + 8) : l + 8;
}

// Fitted to runs with 7 <= p <= 100 and e <= 0.9. The harmonics k of a block, and the radial work
// for each, both grow with the ratio of the fastest angular velocity to the radial frequency.
double estimated_seconds(const Problem& problem) {
  const auto [p, e] = problem.orbit;
  const double lmax = expected_lmax(problem);
  const double digits = std::log10(1 / problem.settings.tolerance);
  const double spread =
      std::sqrt(1 + e) / std::pow(1 - e, 1.5) * std::pow(p / (p - 6 - 1.9 * e), 0.1);
  const double harmonics =
      e == 0 ? 8 : 8 + 0.75 * (digits + 4) * (1 + 3.2 * std::pow(e, 0.4)) * std::pow(spread, 0.95);
  const double per_mode = 7e-5 * (1 + 0.4 * spread);
  const double slower = problem.settings.solver == Solver::spectral ? 100 : 1;
  if (problem.fluxes_only) return 0.05 + slower * 2.2 * lmax * harmonics * per_mode;
  const double method = problem.settings.method == Method::point_source ? 1 : 1.8 + 0.03 * spread;
  // Near-static modes, in quadruple precision: those below a frequency set by the tolerance.
  const double accuracy =
      std::max(1e-14, problem.settings.tolerance * dissipative_scale(problem.orbit) *
                          std::pow(periapsis_of(problem.orbit) / (lmax + 3), 2) / 6);
  const double near_static =
      e == 0 ? 0
             : 1.6 * std::sqrt(3e-20 * std::pow((1 + e) / (1 - e), 1.3) / accuracy) *
                   std::pow(p / (1 - e * e), 1.5);
  return 0.15 + std::min(near_static, harmonics) +
         slower * method * (lmax + 1) * (lmax + 2) / 2 * harmonics * per_mode;
}

}  // namespace apsis
