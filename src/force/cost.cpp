// The constants are least-squares fits to the times of single blocks on 26 orbits, with e <= 0.9,
// p from the separatrix to 1e4 and tolerances from 1e-3 to 1e-9. They scatter by 25%.

#include "force/cost.hpp"

#include <algorithm>
#include <cmath>

#include "force/plan.hpp"
#include "modes/limits.hpp"
#include "modes/special_modes.hpp"

namespace apsis {
namespace {

/// Starting the program, and the sample of modes that both solvers take.
constexpr double start_seconds = 0.06;

/// Kepler's angular velocity at periapsis over the radial frequency. The harmonics k of a block,
/// and the radial work for each, both grow with it.
double spread_of(const Orbit& orbit) { return std::sqrt(1 + orbit.e) / std::pow(1 - orbit.e, 1.5); }

/// Close to the separatrix the orbit whirls for a time that grows as the logarithm of the gap.
double whirl_factor(const Orbit& orbit) {
  return 1 + 0.3 * std::log(std::max(1.0, 0.1 * orbit.e / (orbit.p - 6 - 2 * orbit.e)));
}

double solver_factor(const Problem& problem) {
  return problem.settings.solver == Solver::spectral ? 100 : 1;
}

/// How many k one (l, m) needs for its modes to fall by exp(-depth).
double harmonics(const Orbit& orbit, double depth, int l) {
  const auto [p, e] = orbit;
  const double whirl = std::pow(p / (p - 6 - 1.9 * e), 0.23);
  return lane_count + 0.52 * std::pow(e, 0.25) * std::pow(spread_of(orbit), 0.86) *
                          std::pow(depth, 1.34) * (1 + 0.45 * l * whirl / depth);
}

/// The effective source convolves once for each smooth step.
double effective_over_point(const Orbit& orbit, double depth, int l) {
  const double steps =
      (l + 2) * std::log((1 + orbit.e) / (1 - orbit.e)) / std::clamp(32 - depth, 3.0, 9.0);
  return 1.2 + 0.36 * std::pow(steps, 0.54) * std::pow(spread_of(orbit), 0.44);
}

/// The batches that need double-double, of the `most` that there are.
double near_static_seconds(const Problem& problem, int l, double most) {
  const auto [p, e] = problem.orbit;
  const double slow =
      near_static_frequency(problem.orbit, l, problem.settings.solver, mode_accuracy(problem, l));
  const double count = (l + 1) * slow * std::pow(p / (1 - e * e), 1.5);
  return 0.065 * std::cbrt(spread_of(problem.orbit)) *
         std::min(count / lane_count + std::min(count, 1.0), most);
}

double seconds_by(const Problem& problem, Method method) {
  double seconds = start_seconds + 1.2e-4 * std::pow(puncture_order(problem.settings) + 2, 3);
  for (int l = expected_lmax(problem); l >= 0; --l) {
    const int even = l / 2 + 1;
    seconds += even * force_block_seconds(problem, method, l, l) +
               (l + 1 - even) * force_block_seconds(problem, method, l, l - 1);
  }
  return seconds;
}

}  // namespace

double force_block_seconds(const Problem& problem, Method method, int l, int m) {
  const Orbit& orbit = problem.orbit;
  const double depth = std::min(-std::log(field_cut(problem)), 36.0);  // or rounding ends it
  const double modes = harmonics(orbit, depth, l);
  const double per_mode =
      6.5e-5 * (1 + 0.01 * depth * std::pow(spread_of(orbit), 0.72) * (1 + 0.01 * l));
  const double radial = modes * per_mode * whirl_factor(orbit) * ((l + m) % 2 == 0 ? 1.55 : 0.45);
  const double source =
      method == Method::point_source ? 0 : effective_over_point(orbit, depth, l) - 1;
  return radial * (solver_factor(problem) + source) +
         (l < 2 && m == l ? near_static_seconds(problem, l, modes / lane_count) : 0);
}

double flux_block_seconds(const Problem& problem, int l) {
  if (l < 2) return 0;
  const double width = std::sqrt(problem.orbit.e) * std::pow(spread_of(problem.orbit), 1.04) *
                       std::log(1 / problem.settings.tolerance);
  return solver_factor(problem) * whirl_factor(problem.orbit) *
         (1.5e-3 + 2.1e-4 * width * (1 + 0.06 * l));
}

// The estimate may be a tenth too high, and the effective source has the benefit of the doubt.
Method chosen_method(const Problem& problem) {
  if (problem.settings.method != Method::automatic) return problem.settings.method;
  // The rounding of the effective source, from a circle to (30, 0.8); it would fall back anyway.
  if (field_tolerance(problem) < 2e-14 * std::pow(spread_of(problem.orbit), 3.7)) {
    return Method::point_source;
  }
  return seconds_by(problem, Method::effective_source) <
                 3.3 * seconds_by(problem, Method::point_source)
             ? Method::effective_source
             : Method::point_source;
}

double force_seconds(const Problem& problem) { return seconds_by(problem, chosen_method(problem)); }

double flux_seconds(const Problem& problem) {
  double seconds = start_seconds;
  for (int l = expected_lmax(problem); l >= 0; --l) seconds += flux_block_seconds(problem, l);
  return seconds;
}

}  // namespace apsis
