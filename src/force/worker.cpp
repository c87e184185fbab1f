#include <algorithm>
#include <list>

#include "force/job.hpp"
#include "force/multipole_solver.hpp"
#include "force/radiation.hpp"
#include "modes/solvers.hpp"

namespace apsis {
namespace {

class MultipoleWorker final : public Worker {
 public:
  BlockData compute(const Problem& problem, const Block& block, std::span<const double> input,
                    const Poll& poll) override;

 private:
  OrbitContext& context_of(const Problem& problem, int attempt, const Poll& poll) {
    const auto found = std::ranges::find_if(contexts_, [&](const OrbitContext& context) {
      return context.problem == problem && context.attempt == attempt;
    });
    if (found != contexts_.end()) {
      contexts_.splice(contexts_.begin(), contexts_, found);
    } else {
      contexts_.emplace_front(problem, attempt, poll);
      if (contexts_.size() > 4) contexts_.pop_back();
    }
    return contexts_.front();
  }

  Sweeper& workspace_of(Solver solver) {
    return solver == Solver::series ? by_series_ : by_spectral_;
  }

  std::list<OrbitContext> contexts_;  ///< the most recent first
  Sweeper by_series_{Solver::series};
  Sweeper by_spectral_{Solver::spectral};
};

BlockData MultipoleWorker::compute(const Problem& problem, const Block& block,
                                   std::span<const double> /*input*/, const Poll& poll) {
  OrbitContext& context = context_of(problem, block.attempt, poll);
  Sweeper& workspace = workspace_of(problem.settings.solver);
  BlockResult result;
  if (problem.kind == Kind::fluxes) {
    result = solve_fluxes(context, block.l, workspace, poll);
  } else {
    result = solve_multipole(context, {block.l, block.m}, workspace, poll);
  }

  // Both solvers take the strongest mode of each parity, and for the force one of higher l.
  const auto cross_check = [&](int m) {
    const double difference = solver_disagreement(context.sampling, {block.l, m});
    result.solver_disagreement = std::max(result.solver_disagreement, difference);
  };
  if (block.l == 2 && block.m == 0) std::ranges::for_each(std::array{1, 2}, cross_check);
  if (block.l == 7 && block.m == 6) cross_check(6);
  return result.pack();
}

}  // namespace

std::unique_ptr<Worker> make_force_worker() { return std::make_unique<MultipoleWorker>(); }

}  // namespace apsis
