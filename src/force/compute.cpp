#include "apsis/force.hpp"
#include "force/job.hpp"

namespace apsis {

ForceResult compute_force(const Orbit& orbit, const Settings& settings, const Poll& poll) {
  return run_alone<ForceResult>(force_jobs, {orbit, settings, Kind::force}, poll);
}

FluxResult compute_flux(const Orbit& orbit, const Settings& settings, const Poll& poll) {
  return run_alone<ForceResult>(flux_jobs, {orbit, settings, Kind::fluxes}, poll);
}

}  // namespace apsis
