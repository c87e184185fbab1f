#include "apsis/field.hpp"
#include "field/field_solver.hpp"
#include "field/job.hpp"

namespace apsis {

FieldResult compute_field(const Orbit& orbit, const FieldRequest& request, const Settings& settings,
                          const Poll& poll) {
  validate(orbit, request, settings);
  FieldSolver solver(orbit, settings);
  if (request.k) return solver.one_frequency(request, poll);
  const Slices slice{{request.time.value_or(0)}, request.radii, request.hyperboloidal};
  return solver.at_times({request.l, request.m}, {{}, {}, {}, slice}, poll).front();
}

WholeFieldResult compute_whole_field(const Orbit& orbit, const WholeFieldRequest& request,
                                     const Settings& settings, const Poll& poll) {
  return run_alone<WholeFieldResult>(field_jobs, field_problem(orbit, request, settings), poll);
}

}  // namespace apsis
