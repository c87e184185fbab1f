// At each radius, the part of the source inside it sends out U, and the rest V.

#include <cmath>

#include "field/field_context.hpp"

namespace apsis {
namespace {

/// The closed forms get h6 from the gauge condition, so for one point of the orbit it jumps.
/// Spread over the time that the particle spends at r, that jump adds to the slope.
std::complex<double> monopole_kink(const PointMass& mass, double r) {
  const Trajectory& trajectory = mass.trajectory();
  if (r <= trajectory.periapsis() || r >= trajectory.apoapsis()) return 0;
  const Particle x = trajectory.at_radius(r);
  const double speed = trajectory.dr_dt(x);
  if (speed == 0) return 0;
  const StaticMode point(mass, {{x, 2 / (trajectory.constants().radial_period * speed)}});
  return point(outer, r).value[h6] - point(inner, r).value[h6];
}

/// The part of the way out that has r on the given side of it, resolved for the harmonic k.
std::vector<WeightedParticle> sources_of(const FieldContext& context, int k, Side side, double r) {
  const Trajectory& trajectory = context.trajectory();
  const double whirl =
      trajectory.dphi_dt({.r = trajectory.periapsis()}) / trajectory.constants().radial_frequency;
  const double harmonic = 2 * std::abs(k) + (2 * context.request.l + 4) * whirl;
  return side == outer ? quadrature_between(trajectory, 0, r, harmonic)
                       : quadrature_between(trajectory, r, HUGE_VAL, harmonic);
}

}  // namespace

FieldSamples one_frequency(FieldContext& context, int k) {
  const FieldRequest& request = context.request;
  Slice& slice = context.slice;
  const Batch batch(context.trajectory(), request.m, k);
  const double omega = lane(batch.omega, 0);
  const bool is_static = has_closed_form(context.multipole(), k);
  if (!is_static) slice.solve(batch, omega);

  FieldSamples samples(request.radii.size());
  for (std::size_t n = 0; n < request.radii.size(); ++n) {
    if (context.poll) context.poll();
    const double r = request.radii[n];
    WithSlope<Fields>& retarded = samples.retarded[n];
    WithSlope<Fields>& puncture = samples.puncture[n];
    if (!is_static && !slice.in_tube(r)) {
      const Side side = r > context.trajectory().apoapsis() ? outer : inner;
      retarded = slice.modes(side, r, slice.amplitude(side))[0];
      continue;
    }
    for (const Side side : sides) {
      const std::vector<WeightedParticle> points = sources_of(context, k, side, r);
      if (points.empty()) continue;
      accumulate(retarded, 1,
                 is_static ? static_field(StaticMode(slice.mass(), points), side, r)
                           : slice.modes(side, r, slice.amplitude(side, batch, points))[0]);
      if (slice.in_tube(r)) accumulate(puncture, 1, context.puncture.harmonic(k, side, r, points));
    }
    if (!slice.in_tube(r)) continue;
    if (is_static && request.l == 0) retarded.slope[h6] += monopole_kink(slice.mass(), r);
    if (request.hyperboloidal) puncture = on_other_slice(puncture, true, omega, r);
  }
  samples.error = context.rounding(k);
  return samples;
}

}  // namespace apsis
