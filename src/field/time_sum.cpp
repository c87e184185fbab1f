// Each radius sums the extended solutions of its own side of the particle.

#include <algorithm>
#include <cmath>
#include <optional>

#include "field/field_context.hpp"
#include "force/frequency_range.hpp"

namespace apsis {
namespace {

/// Adds a batch to the samples, and returns the size of each of its modes.
Lanes add_batch(FieldContext& context, const Batch& batch, double time,
                const std::vector<Side>& side_of, FieldSamples& samples) {
  const FieldRequest& request = context.request;
  Slice& slice = context.slice;
  const Lanes weight = lane_weights(context.trajectory(), request.m, batch);
  const Lanes solved = by_lane<Lanes>([&](int i) {
    return has_closed_form(context.multipole(), batch.first_k + i) ? 0 : lane(weight, i);
  });
  slice.solve(batch, frequencies_to_solve(batch, solved));
  std::optional<StaticMode> closed_form;
  if (has_closed_form(context.multipole(), batch.first_k)) {
    closed_form.emplace(slice.mass(), context.sampling);
  }

  std::array<double, lane_count> sizes{};
  for (std::size_t n = 0; n < request.radii.size(); ++n) {
    const double r = request.radii[n];
    WithSlope<Fields>& sum = samples.retarded[n];
    Slice::Modes modes = slice.modes(side_of[n], r, slice.amplitude(side_of[n]));
    if (closed_form) modes[0] = static_field(*closed_form, side_of[n], r);
    for (int i = 0; i < lane_count; ++i) {
      accumulate(sum, std::polar(lane(weight, i), -lane(batch.omega, i) * time), modes[i]);
      sizes[i] = std::max(sizes[i], lane(weight, i) * magnitude(modes[i], r));
    }
    if (request.m != 0) continue;
    for (Fields* fields : {&sum.value, &sum.slope}) {
      for (std::complex<double>& z : *fields) z = z.real();  // with the partners -k
    }
  }
  for (int i = 0; i < lane_count; ++i) {
    if (lane(weight, i) == 0) continue;
    samples.error += context.rounding(batch.first_k + i) +
                     4e-16 * std::abs(lane(batch.omega, i) * time) * sizes[i];
  }
  return by_lane<Lanes>([&](int i) { return sizes[i]; });
}

}  // namespace

FieldSamples sum_at_time(FieldContext& context, double time, double tolerance) {
  const FieldRequest& request = context.request;
  const Trajectory& trajectory = context.trajectory();
  FieldSamples samples(request.radii.size());
  std::vector<Side> side_of;
  for (std::size_t n = 0; n < request.radii.size(); ++n) {
    const double r = request.radii[n];
    const bool in_tube = context.slice.in_tube(r);
    const double t = time + (request.hyperboloidal && in_tube ? height(r) : 0);
    side_of.push_back(r > trajectory.at_time(t).r ? outer : inner);
    if (in_tube) {
      samples.puncture[n] = context.puncture.at_time(t, side_of[n], r, request.hyperboloidal);
    }
  }

  const double cut = 1e-3 * tolerance * context.strength / (request.l + 1);
  FrequencyRange range(trajectory, request.m, cut, 2e-16);
  while (const std::optional<int> first_k = range.next()) {
    if (context.poll) context.poll();
    range.record(
        add_batch(context, Batch(trajectory, request.m, *first_k), time, side_of, samples));
  }
  samples.error += 2 * (range.tail() + range.noise()) + 1e-13 * range.total();
  // The puncture's finite difference.
  if (request.hyperboloidal) samples.error += 1e-10 * context.strength;
  return samples;
}

}  // namespace apsis
