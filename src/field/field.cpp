#include "apsis/field.hpp"

#include <algorithm>

#include "field/field_context.hpp"
#include "modes/limits.hpp"

namespace apsis {
namespace {

void append(FieldProfile& profile, const WithSlope<Fields>& h) {
  profile.value.push_back(h.value);
  profile.derivative.push_back(h.slope);
}

}  // namespace

FieldResult compute_field(const Orbit& orbit, const FieldRequest& request, const Settings& settings,
                          const Poll& poll) {
  validate(orbit, request, settings);
  FieldResult result;
  result.orbit = orbit;
  result.settings = settings;
  result.request = request;
  result.puncture_order = puncture_order(settings);

  FieldContext context(orbit, request, settings.solver, result.puncture_order, poll);
  const FieldSamples samples =
      request.k ? one_frequency(context, *request.k)
                : sum_at_time(context, request.time.value_or(0), settings.tolerance);
  if (request.k) result.omega = context.trajectory().frequency(request.m, *request.k);
  result.worldtube = {context.edge[inner], context.edge[outer]};

  double largest = 0;
  for (std::size_t n = 0; n < request.radii.size(); ++n) {
    WithSlope<Fields> residual = samples.retarded[n];
    accumulate(residual, -1, samples.puncture[n]);
    append(result.retarded, samples.retarded[n]);
    append(result.puncture, samples.puncture[n]);
    append(result.residual, residual);
    largest = std::max(largest, magnitude(samples.retarded[n], request.radii[n]));
  }
  result.error = samples.error + (settings.solver == Solver::series ? 1e-13 : 1e-8) * largest;
  result.converged = result.error <= settings.tolerance * largest || largest == 0;
  return result;
}

}  // namespace apsis
