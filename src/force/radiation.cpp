#include "force/radiation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "force/flux.hpp"

namespace apsis {

std::vector<FieldPoint> boundary_points() {
  return {{.r = HUGE_VAL, .side = outer, .hyperboloidal = true},
          {.r = 2, .side = inner, .hyperboloidal = true}};
}

Lanes add_radiation(const Multipole& multipole, const ModeBatch& batch, const OrbitContext& context,
                    BlockResult& result) {
  return by_lane<Lanes>([&](int i) {
    if (lane(batch.weight, i) == 0) return 0.0;
    result.modes += 1;
    if (multipole.l < 2 && multipole.m == 0 && batch.first_k + i == 0) return 0.0;  // no wave
    ModeAmplitude mode{multipole.l,
                       multipole.m,
                       batch.first_k + i,
                       lane(batch.omega, i),
                       fields_in_lane(batch.fields[outer].value, multipole.parity(), i),
                       fields_in_lane(batch.fields[inner].value, multipole.parity(), i),
                       {}};
    mode.flux = mode_fluxes(mode);
    add_fluxes(result.flux, mode.flux, 2);
    if (context.problem.settings.keep_modes) result.amplitudes.push_back(mode);
    double size = 0;
    for (const auto member : flux_members) {
      size = std::max(size, 2 * std::abs(mode.flux.*member) / context.plan.flux_cut.*member);
    }
    return size;
  });
}

// At fixed l the flux falls steeply with l - m, once past the first few.
BlockResult solve_fluxes(OrbitContext& context, int l, Sweeper& sweeper, const Poll& poll) {
  BlockResult result;
  int negligible_in_a_row = 0;
  double strongest = std::numeric_limits<double>::infinity();  // of this m, in units of the cut
  for (int m = l; m >= 0 && l >= 2; --m) {
    const Multipole multipole{l, m};
    const SweepSummary range = sweeper.sweep(
        context.sampling,
        {.multipole = multipole,
         .points = boundary_points(),
         .cut = 1,
         .largest = strongest,
         .floor = 1e-28,
         .faint_waves = true},
        [&](const ModeBatch& batch) { return add_radiation(multipole, batch, context, result); },
        poll);
    add_fluxes(result.flux_error, context.plan.flux_cut, range.tail + range.noise);
    strongest = 10 * range.total + 1;
    negligible_in_a_row = range.total < 1 ? negligible_in_a_row + 1 : 0;
    if (negligible_in_a_row > 0) add_fluxes(result.flux_error, context.plan.flux_cut, range.total);
    if (negligible_in_a_row == 2) break;
  }
  return result;
}

}  // namespace apsis
