#include "second_order_sources/drift.hpp"

#include <algorithm>
#include <cmath>

#include "force/balance_laws.hpp"
#include "second_order/sections.hpp"
#include "second_order_sources/plan.hpp"

namespace apsis::sources {
namespace {

// The rate of e^2 is of order e^2, from fluxes of order one, so those need the more digits as e
// falls.
Drift adiabatic_drift(const Orbit& orbit, const Settings& settings, const Poll& poll) {
  const auto [p, e] = orbit;
  Settings finer;
  finer.tolerance = std::max(1e-13, 1e-3 * settings.tolerance * (e == 0 ? 1 : e * e));
  const FluxResult result = compute_flux(orbit, finer, poll);
  const Losses lost = total(result.flux);
  const Losses error = total(result.flux_error);
  BalanceLaws laws = balance_laws(orbit);
  // On a circle L alone gives p, without the cancellation of the two terms near p = 6.
  if (e == 0) laws.p = {.angular_momentum = -2 * std::pow(p - 3, 1.5) / (p - 6)};
  return {laws.p.rate(lost), laws.e.rate(lost), laws.p.error(error), laws.e.error(error)};
}

}  // namespace

void add_drift_block(const Orbit& orbit, Backlog& backlog) {
  backlog.add({.phase = drift_phase}, 1e-2 * harmonic_count(orbit, 0));
}

BlockData compute_drift_block(const Problem& problem, const Poll& poll) {
  BlockData data;
  second_order::append(data, adiabatic_drift(problem.orbit, problem.settings, poll));
  return data;
}

}  // namespace apsis::sources
