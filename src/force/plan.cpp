#include "force/plan.hpp"

#include <algorithm>
#include <cmath>

#include "modes/limits.hpp"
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

/// Of an error, what one (l, m) may have: half the tolerance, over lmax^2 / 2 blocks.
double share_of_block(const Problem& problem) {
  const double lmax = expected_lmax(problem) + 3;
  return problem.settings.tolerance / (lmax * lmax);
}

double force_cut_of(const Problem& problem) {
  return 0.5 * share_of_block(problem) * dissipative_scale(problem.orbit);
}

}  // namespace

Plan::Plan(const Problem& problem, const Trajectory& trajectory, const Attempt& attempt) {
  const Settings& settings = problem.settings;
  const double tolerance = settings.tolerance;
  const double share = share_of_block(problem);
  const Fluxes scales = flux_scales(problem.orbit);
  flux_cut = {share * scales.energy_infinity, share * scales.energy_horizon,
              share * scales.angular_momentum_infinity, share * scales.angular_momentum_horizon};
  if (problem.kind == Kind::fluxes) return;

  force_cut = force_cut_of(problem);
  puncture_order = apsis::puncture_order(settings);
  method = settings.method;
  if (method == Method::automatic) {
    method = attempt.fell_back ? Method::point_source : Method::effective_source;
  }

  mode_accuracy = apsis::mode_accuracy(problem);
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

double mode_accuracy(const Problem& problem) {
  return force_cut_of(problem) * std::pow(periapsis_of(problem.orbit), 2);
}

// Radiation falls by a factor of about r_min / 2 with each l, and less in a whirl.
int expected_lmax(const Problem& problem) {
  if (problem.settings.lmax) return *problem.settings.lmax;
  const double decay = std::log(periapsis_of(problem.orbit) / 2.7 + 0.8);
  const double l = 2 + std::log(1 / problem.settings.tolerance) / decay;
  return std::clamp(static_cast<int>(l), problem.kind == Kind::fluxes ? 4 : 6, limits::largest_l);
}

}  // namespace apsis
