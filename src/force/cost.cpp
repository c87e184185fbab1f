#include "force/cost.hpp"

#include <algorithm>
#include <cmath>

#include "force/plan.hpp"
#include "modes/special_modes.hpp"

namespace apsis {

double block_cost(const Problem& problem, int l) {
  return problem.kind == Kind::fluxes ? 6.0 * (l + 8) : l + 8;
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
  if (problem.kind == Kind::fluxes) return 0.05 + slower * 2.2 * lmax * harmonics * per_mode;
  const double method = problem.settings.method == Method::point_source ? 1 : 1.8 + 0.03 * spread;
  // Near-static modes in quadruple precision, which lie about Kepler's frequency apart.
  const double slow_band = 0.02 * near_static_frequency(problem.orbit, 1, problem.settings.solver,
                                                        mode_accuracy(problem) / 3);
  const double near_static = e == 0 ? 0 : 1.6 * slow_band * std::pow(p / (1 - e * e), 1.5);
  return 0.15 + std::min(near_static, harmonics) +
         slower * method * (lmax + 1) * (lmax + 2) / 2 * harmonics * per_mode;
}

}  // namespace apsis
