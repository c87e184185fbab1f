// What the force's job decides, on real orbits.

#include <algorithm>
#include <catch2/catch.hpp>
#include <functional>

#include "force/block_result.hpp"
#include "force/cost.hpp"
#include "force/plan.hpp"
#include "orbit/sampling.hpp"

using namespace apsis;

namespace {

Problem force_of(const Orbit& orbit, double tolerance, std::optional<int> lmax = {}) {
  Problem problem{orbit, {}};
  problem.settings.tolerance = tolerance;
  problem.settings.lmax = lmax;
  return problem;
}

/// A job run to its end, with each block passed through `alter`.
struct Run {
  explicit Run(const Problem& problem,
               const std::function<void(const Block&, BlockData&)>& alter = {}) {
    const auto job = force_jobs.start(problem);
    const auto worker = force_jobs.make_worker();
    while (const auto block = job->draw(false)) {
      BlockData data = worker->compute(problem, *block, {}, {});
      if (alter) alter(*block, data);
      job->accept(*block, data);
      blocks.emplace_back(*block, std::move(data));
      fractions.push_back(job->progress().fraction);
    }
    result = job->result().as<ForceResult>();
  }

  [[nodiscard]] Attempt last_attempt() const { return Attempt(blocks.back().first.attempt); }
  [[nodiscard]] bool notes(std::string_view words) const {
    return std::ranges::any_of(result.notes, [&](const std::string& note) {
      return note.find(words) != std::string::npos;
    });
  }
  /// What a job makes of the saved blocks.
  [[nodiscard]] ForceResult replay(const Problem& problem) const {
    const auto job = force_jobs.start(problem);
    for (const auto& [block, data] : blocks) job->accept(block, data);
    return job->result().as<ForceResult>();
  }

  std::vector<std::pair<Block, BlockData>> blocks;
  std::vector<double> fractions;
  ForceResult result;
};

}  // namespace

TEST_CASE("the default method is chosen before the first block") {
  CHECK(chosen_method(force_of({10, 0.3}, 1e-9)) == Method::effective_source);
  CHECK(chosen_method(force_of({10, 0.7}, 1e-6)) == Method::effective_source);
  CHECK(chosen_method(force_of({8.8, 0.9}, 1e-6)) == Method::point_source);
  CHECK(chosen_method(force_of({8.6, 0.8}, 1e-8)) == Method::point_source);
  CHECK(chosen_method(force_of({30, 0.8}, 1e-8)) == Method::point_source);  // by rounding

  const Run hopeless(force_of({1e4, 0}, 1e-6));
  CHECK(hopeless.result.method == Method::point_source);
  CHECK(hopeless.last_attempt().number() == 0);
  CHECK(hopeless.notes("dissipative force misses"));
}

TEST_CASE("an effective source that misses the tolerance falls back to the point source") {
  const Problem problem = force_of({2000, 0}, 1e-6);  // the dissipative force is near rounding
  REQUIRE(chosen_method(problem) == Method::effective_source);
  const Run run(problem);
  CHECK(run.last_attempt().fell_back);
  CHECK(run.notes("the point source was used"));

  Settings settings = problem.settings;
  settings.method = Method::point_source;
  const ForceResult direct = compute_force(problem.orbit, settings);
  CHECK(run.result.method == Method::point_source);
  CHECK(run.result.dissipative.t(0) == direct.dissipative.t(0));
  CHECK(run.replay(problem).dissipative.t(0) == direct.dissipative.t(0));
}

TEST_CASE("a grid that cannot hold the force is refined") {
  Problem problem = force_of({8, 0.7}, 1e-9, 5);
  problem.settings.method = Method::point_source;
  const Run run(problem);
  CHECK(run.last_attempt().refinements == 1);
  CHECK(run.replay(problem).dissipative.r.sine == run.result.dissipative.r.sine);

  // The finer grid must predict the samples of the first, which lie between its own.
  const Trajectory trajectory(problem.orbit);
  const int intervals = Plan(problem, trajectory, Attempt(0)).intervals[coarse];
  BlockResult first;
  for (const auto& [block, data] : run.blocks) {
    if (block.attempt == 0 && block.l == 5)
      first.add(BlockResult::unpack(data, std::size_t{2} * intervals));
  }
  const std::vector<Particle> samples = uniform_in_anomaly(trajectory, intervals);
  const double allowed = problem.settings.tolerance * std::abs(run.result.dissipative.t(0));
  const auto& mode = run.result.by_l[5];
  for (int j = 0; j <= intervals; ++j) {
    const double predicted =
        mode.conservative.r(samples[j].chi) + mode.dissipative.r(samples[j].chi);
    CHECK(std::abs(predicted - first.residual[j][force_r]) < allowed);
  }
}

TEST_CASE("a flux balance or a solver disagreement beyond the errors flags the result") {
  const Problem problem = force_of({12, 0.1}, 1e-4);
  const auto with = [&](const std::function<void(BlockResult&)>& fault) {
    const Plan plan(problem, Trajectory(problem.orbit), Attempt(0));
    return Run(problem, [&](const Block& block, BlockData& data) {
      if (block.l != 2 || block.m != 2) return;
      BlockResult result = BlockResult::unpack(data, std::size_t{2} * plan.intervals[fine]);
      fault(result);
      data = result.pack();
    });
  };
  CHECK(with([](BlockResult&) {}).result.converged);

  const Run energy = with([](BlockResult& block) { block.flux.energy_infinity *= 1.001; });
  CHECK_FALSE(energy.result.converged);
  CHECK(energy.notes("misses the energy flux"));
  const Run momentum =
      with([](BlockResult& block) { block.flux.angular_momentum_infinity *= 1.001; });
  CHECK(momentum.notes("misses the angular momentum flux"));
  const Run solvers = with([](BlockResult& block) { block.solver_disagreement = 1e-3; });
  CHECK_FALSE(solvers.result.converged);
  CHECK(solvers.notes("solvers disagree"));
}

TEST_CASE("progress counts the near-static modes of a wide orbit") {
  const Run wide(force_of({1e4, 0.01}, 1e-2));
  CHECK(std::ranges::is_sorted(wide.fractions));
  CHECK(wide.fractions[2] > 0.5);  // after l = 0 and 1
  CHECK(Run(force_of({10, 0.01}, 1e-2)).fractions[2] < 0.2);
}
