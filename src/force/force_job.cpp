#include <algorithm>
#include <list>
#include <stdexcept>

#include "force/cost.hpp"
#include "force/job.hpp"
#include "force/multipole_job.hpp"
#include "force/multipole_solver.hpp"
#include "force/reduction.hpp"
#include "modes/solvers.hpp"

namespace apsis {
namespace {

class ForceJob final : public MultipoleJob {
 public:
  explicit ForceJob(const Problem& problem)
      : MultipoleJob(problem), method_(chosen_method(problem)) {}

  [[nodiscard]] Result result() override {
    if (!finished()) throw std::logic_error("the job is not finished");
    ForceResult result = reduction().result();
    if (Attempt(attempt()).fell_back) {
      result.notes.emplace_back(
          "the effective source cannot reach this tolerance here, so the point source was used");
    }
    return Result::of(std::move(result));
  }

 private:
  static constexpr int most_refinements = 3;

  [[nodiscard]] int highest_m(int l) const override { return l; }
  [[nodiscard]] std::size_t sample_count(int l) override { return reduction().sample_count(l); }
  [[nodiscard]] double seconds(int l, int m) const override {
    return force_block_seconds(problem(), method_, l, m);
  }
  void add(const BlockResult& multipole) override { reduction().add(multipole); }
  void clear() override { reduction_.reset(); }

  void decide() override {
    const Verdict verdict = reduction().verdict();
    Attempt next(attempt());
    if (verdict.more_samples && next.refinements < most_refinements) {
      ++next.refinements;
    } else if (goes_on(verdict.more_l)) {
      return;
    } else if (!verdict.misses.empty() && !verdict.more_l &&
               problem().settings.method == Method::automatic &&
               reduction().plan().method == Method::effective_source) {
      next.fell_back = true;
    } else {
      return finish();
    }
    start_over(next.number());
  }

  /// Made when it is first needed, so that starting a job is cheap.
  Reduction& reduction() {
    if (!reduction_) reduction_ = std::make_unique<Reduction>(problem(), Attempt(attempt()));
    return *reduction_;
  }

  Method method_;  ///< of the first attempt
  std::unique_ptr<Reduction> reduction_;
};

class ForceWorker final : public Worker {
 public:
  BlockData compute(const Problem& problem, const Block& block, std::span<const double> /*input*/,
                    const Poll& poll) override {
    OrbitContext& context = context_of(problem, block.attempt, poll);
    const Multipole multipole{block.l, block.m};
    BlockResult result = solve_multipole(
        context, multipole, problem.settings.solver == Solver::series ? series_ : spectral_, poll);
    // Both solvers take the strongest multipole of each parity, and one of higher l.
    if ((block.l == 2 && block.m > 0) || (block.l == 7 && block.m == 6)) {
      result.solver_disagreement = solver_disagreement(context.sampling, multipole);
    }
    return result.pack();
  }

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

  std::list<OrbitContext> contexts_;  ///< the most recent first
  Sweeper series_{Solver::series};
  Sweeper spectral_{Solver::spectral};
};

}  // namespace

const JobKind force_jobs{
    .block_format = 1,
    .estimated_seconds = force_seconds,
    .start = [](const Problem& problem) -> std::unique_ptr<Job> {
      return std::make_unique<ForceJob>(problem);
    },
    .make_worker = []() -> std::unique_ptr<Worker> { return std::make_unique<ForceWorker>(); }};

}  // namespace apsis
