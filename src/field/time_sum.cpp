// Each radius sums the extended solutions of its own side of the particle.

#include <algorithm>
#include <cmath>
#include <optional>

#include "field/field_context.hpp"
#include "radial/unknowns.hpp"

namespace apsis {
namespace {

/// Adds a batch to the samples, and returns the size of each of its modes.
Lanes add_batch(const FieldContext& context, const ModeBatch& batch, double time,
                FieldSamples& samples) {
  const FieldRequest& request = context.request;
  const Parity parity = context.multipole().parity();
  const Lanes& weight = batch.weight;
  std::array<double, lane_count> sizes{};
  std::array<double, lane_count> errors{};
  for (std::size_t n = 0; n < request.radii.size(); ++n) {
    WithSlope<Fields>& sum = samples.retarded[n];
    for (int i = 0; i < lane_count; ++i) {
      const WithSlope<Fields> mode{fields_in_lane(batch.fields[n].value, parity, i),
                                   fields_in_lane(batch.fields[n].slope, parity, i)};
      accumulate(sum, std::polar(lane(weight, i), -lane(batch.omega, i) * time), mode);
      sizes[i] = std::max(sizes[i], lane(weight, i) * magnitude(mode, request.radii[n]));
      errors[i] = std::max(errors[i], batch.error(n, i));
    }
    if (request.m != 0) continue;
    for (Fields* fields : {&sum.value, &sum.slope}) {
      for (std::complex<double>& z : *fields) z = z.real();  // with the partners -k
    }
  }
  for (int i = 0; i < lane_count; ++i) {
    if (lane(weight, i) == 0) continue;
    samples.error += errors[i] + 4e-16 * std::abs(lane(batch.omega, i) * time) * sizes[i];
  }
  return by_lane<Lanes>([&](int i) { return sizes[i]; });
}

}  // namespace

FieldSamples sum_at_time(FieldContext& context, double time, double tolerance) {
  const FieldRequest& request = context.request;
  const Trajectory& trajectory = context.trajectory();
  FieldSamples samples(request.radii.size());
  SweepRequest sweep{.multipole = context.multipole(),
                     .cut = 1e-3 * tolerance * context.strength / (request.l + 1),
                     .floor = 2e-16,
                     .faint_waves = true};
  for (std::size_t n = 0; n < request.radii.size(); ++n) {
    const double r = request.radii[n];
    const bool in_tube = context.in_tube(r);
    const double t = time + (request.hyperboloidal && in_tube ? height(r) : 0);
    const Side side = r > trajectory.at_time(t).r ? outer : inner;
    sweep.points.push_back({.r = r, .side = side, .hyperboloidal = request.hyperboloidal});
    if (in_tube) {
      samples.puncture[n] = context.puncture.at_time(t, side, r, request.hyperboloidal);
    }
  }

  const SweepSummary range = context.sweeper.sweep(
      context.sampling, sweep,
      [&](const ModeBatch& batch) { return add_batch(context, batch, time, samples); },
      context.poll);
  samples.error += 2 * (range.tail + range.noise) + 1e-13 * range.total;
  // The puncture's finite difference.
  if (request.hyperboloidal) samples.error += 1e-10 * context.strength;
  return samples;
}

}  // namespace apsis
