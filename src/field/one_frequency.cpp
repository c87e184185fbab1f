// At each radius, the part of the source inside it sends out U, and the rest V.

#include <cmath>

#include "field/field_context.hpp"
#include "modes/retarded_batch.hpp"

namespace apsis {

FieldSamples one_frequency(FieldContext& context, int k) {
  const FieldRequest& request = context.request;
  SweepRequest sweep{.multipole = context.multipole(), .faint_waves = true, .harmonic = k};
  for (const double r : request.radii) {
    sweep.points.push_back(
        {.r = r, .share = FieldPoint::true_mode, .hyperboloidal = request.hyperboloidal});
  }
  FieldSamples samples(request.radii.size());
  const auto take = [&](const ModeBatch& batch) {
    const Parity parity = context.multipole().parity();
    for (std::size_t n = 0; n < request.radii.size(); ++n) {
      samples.retarded[n] = {fields_in_lane(batch.fields[n].value, parity, 0),
                             fields_in_lane(batch.fields[n].slope, parity, 0)};
      samples.error = std::max(samples.error, batch.error(n, 0));
    }
    return Lanes(0.0);
  };
  context.sweeper.sweep(context.sampling, sweep, take, context.poll);

  const double omega = context.trajectory().frequency(request.m, k);
  for (std::size_t n = 0; n < request.radii.size(); ++n) {
    if (context.poll) context.poll();
    const double r = request.radii[n];
    if (!context.in_tube(r)) continue;
    WithSlope<Fields>& puncture = samples.puncture[n];
    for (const Side side : sides) {
      const auto points = sources_between(context.trajectory(), request.l, k, side == outer ? 0 : r,
                                          side == outer ? r : HUGE_VAL);
      if (!points.empty()) accumulate(puncture, 1, context.puncture.harmonic(k, side, r, points));
    }
    if (request.hyperboloidal) puncture = on_other_slice(puncture, true, omega, r);
  }
  return samples;
}

}  // namespace apsis
