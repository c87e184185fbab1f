#include "force/plan.hpp"

#include <algorithm>
#include <cmath>

#include "force/cost.hpp"
#include "force/flux.hpp"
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

/// Of an error, what one (l, m) may have: half the tolerance, over the lmax^2 / 2 of the force, or
/// the four or so of each l that radiate enough to need their share.
double share_of_block(const Problem& problem) {
  const double lmax = expected_lmax(problem) + 3;
  return problem.settings.tolerance / (lmax * (problem.kind == Kind::fluxes ? 8 : lmax));
}

/// The dissipative force over the size 1 / r^2 of one retarded mode.
double force_per_field(const Orbit& orbit) {
  return dissipative_scale(orbit) * std::pow(periapsis_of(orbit), 2);
}

/// Radiation falls by a factor of about r_min / 2 with each l, and less in a whirl.
double decay_per_l(const Orbit& orbit) { return std::log(periapsis_of(orbit) / 2.7 + 0.8); }

}  // namespace

Plan::Plan(const Problem& problem, const Trajectory& trajectory, const Attempt& attempt) {
  const Settings& settings = problem.settings;
  const double tolerance = settings.tolerance;
  force_cut = share_of_block(problem) * dissipative_scale(problem.orbit);
  puncture_order = apsis::puncture_order(settings);
  method = attempt.fell_back ? Method::point_source : chosen_method(problem);

  // A sum over k rounds to 2e-14 as a rule, and to a hundred times that for m = l in a whirl. The
  // point source guards against the worst, since smooth steps cost it little; the effective source
  // pays for them one by one, and falls back on the other if it misses.
  const double rounding = method == Method::point_source ? 2e-12 : 2e-14;
  allowed_growth = field_cut(problem) / (rounding * (settings.solver == Solver::series ? 1 : 1e3));

  if (problem.orbit.e > 0) {
    // The force goes about as this function, whose pole near the light ring sets the decay of its
    // harmonics. Its count at a hundredth of the tolerance, with a margin, is the first try;
    // each refinement adds 60%. The lowest multipoles also ring after a close periapsis,
    // for a time that grows with the digits wanted. Saved blocks depend on these numbers.
    const auto typical = [](double r) { return std::pow(r, -3) * std::pow(r - 2.5, -2); };
    const int harmonics = harmonics_above(trajectory, typical, std::max(0.01 * tolerance, 1e-12));
    const double base = (1.15 * harmonics + 3) * std::pow(1.6, attempt.refinements);
    const double ringing = 1.3 + 0.3 * problem.orbit.e * std::log(1 / tolerance) *
                                     std::min(1.0, 6 / trajectory.periapsis());
    intervals = {static_cast<int>(std::ceil(ringing * base)), static_cast<int>(std::ceil(base))};
  }
}

Fluxes flux_cut(const Problem& problem) {
  Fluxes cut;
  add_fluxes(cut, flux_scales(problem.orbit), share_of_block(problem));
  return cut;
}

// An error of the amplitudes enters a flux times the amplitudes, which go as its square root. The
// strongest is 1 / r_min of the field at the particle.
FluxPlan::FluxPlan(const Problem& problem, int l) {
  const double fraction =
      std::max(std::exp(-decay_per_l(problem.orbit) * (l - 2)), problem.settings.tolerance);
  largest = 10 * fraction / share_of_block(problem);
  accuracy = 0.1 * share_of_block(problem) / std::sqrt(fraction) *
             std::min(1.0, 8 / periapsis_of(problem.orbit));
}

double field_tolerance(const Problem& problem) {
  return problem.settings.tolerance * force_per_field(problem.orbit);
}

double field_cut(const Problem& problem) {
  return share_of_block(problem) * force_per_field(problem.orbit);
}

// The loss of the near-static modes of l < 2 can count sixty times in the force's error, so this
// leaves them an eighth of the tolerance. The others come out ten times better than they are asked
// for, as their gauge residuals show.
double mode_accuracy(const Problem& problem, int l) {
  return force_per_field(problem.orbit) *
         (l < 2 ? 0.002 * problem.settings.tolerance : 4 * share_of_block(problem));
}

int expected_lmax(const Problem& problem) {
  if (problem.settings.lmax) return *problem.settings.lmax;
  const double l = 2 + std::log(1 / problem.settings.tolerance) / decay_per_l(problem.orbit);
  return std::clamp(static_cast<int>(l), problem.kind == Kind::fluxes ? 4 : 6, limits::largest_l);
}

}  // namespace apsis
