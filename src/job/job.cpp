#include "job/job.hpp"

#include <stdexcept>

namespace apsis {

Result run_alone(const JobKind& kind, const Problem& problem, const Poll& poll) {
  const std::unique_ptr<Job> job = kind.start(problem);
  const std::unique_ptr<Worker> worker = kind.make_worker();
  while (const std::optional<Block> block = job->draw(false)) {
    job->accept(*block, worker->compute(problem, *block, job->input(*block), poll));
  }
  if (!job->finished()) throw std::logic_error("the orbit is unfinished but needs no block");
  return job->result();
}

}  // namespace apsis
