#include "force/radiation.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "force/flux.hpp"
#include "force/frequency_range.hpp"

namespace apsis {

Lanes add_radiation(const Multipole& multipole, const Batch& batch, const Lanes& solved,
                    const RetardedBatch& retarded, const OrbitContext& context,
                    BlockResult& result) {
  const BySide<Slots<Lanes>> fields{retarded.at_boundary(outer), retarded.at_boundary(inner)};
  return by_lane<Lanes>([&](int i) {
    if (lane(solved, i) == 0) return 0.0;
    ModeAmplitude mode{multipole.l,
                       multipole.m,
                       batch.first_k + i,
                       lane(batch.omega, i),
                       fields_in_lane(fields[outer], multipole.parity(), i),
                       fields_in_lane(fields[inner], multipole.parity(), i),
                       {}};
    mode.flux = mode_fluxes(mode);
    add_fluxes(result.flux, mode.flux, 2);
    result.modes += 1;
    if (context.problem.settings.keep_modes) result.amplitudes.push_back(mode);
    double size = 0;
    for (const auto member : flux_members) {
      size = std::max(size, 2 * std::abs(mode.flux.*member) / context.plan.flux_cut.*member);
    }
    return size;
  });
}

// At fixed l the flux falls steeply with l - m, once past the first few.
BlockResult solve_fluxes(OrbitContext& context, int l, RetardedBatch& workspace, const Poll& poll) {
  const Trajectory& trajectory = context.trajectory();
  BlockResult result;
  int negligible_in_a_row = 0;
  double strongest = std::numeric_limits<double>::infinity();  // of this m, in units of the cut
  for (int m = l; m >= 0 && l >= 2; --m) {
    const Multipole multipole{l, m};
    PointSource source(context.sampling, PointMass(trajectory, multipole));
    FrequencyRange range(trajectory, m, 1, 1e-28);
    while (const std::optional<int> first_k = range.next()) {
      if (poll) poll();
      const Batch batch(trajectory, m, *first_k);
      const Lanes weight = lane_weights(trajectory, m, batch);
      const Worldtube tube(trajectory, l, batch.fastest(), false);
      const double accuracy = std::min(1e-3, 0.01 / std::min(range.expected(), strongest));
      workspace.solve(multipole, batch, frequencies_to_solve(batch, weight), tube, source,
                      {.in_tube = {}, .accuracy = {.solutions = accuracy, .skip_barrier = false}});
      range.record(add_radiation(multipole, batch, weight, workspace, context, result));
    }
    add_fluxes(result.flux_error, context.plan.flux_cut, range.tail() + range.noise());
    strongest = 10 * range.total() + 1;
    negligible_in_a_row = range.total() < 1 ? negligible_in_a_row + 1 : 0;
    if (negligible_in_a_row > 0)
      add_fluxes(result.flux_error, context.plan.flux_cut, range.total());
    if (negligible_in_a_row == 2) break;
  }
  return result;
}

}  // namespace apsis
