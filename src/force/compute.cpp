#include "apsis/force.hpp"
#include "force/job.hpp"

namespace apsis {
namespace {

ForceResult run_alone(const Problem& problem, const Poll& poll) {
  Job job(problem);
  Worker worker;
  while (const std::optional<Block> block = job.draw(false)) {
    job.accept(*block, worker.compute(problem, *block, poll));
  }
  return job.result();
}

}  // namespace

ForceResult compute_force(const Orbit& orbit, const Settings& settings, const Poll& poll) {
  return run_alone({orbit, settings, false}, poll);
}

FluxResult compute_flux(const Orbit& orbit, const Settings& settings, const Poll& poll) {
  return run_alone({orbit, settings, true}, poll);
}

}  // namespace apsis
