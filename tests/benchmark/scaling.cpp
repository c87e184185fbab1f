// Usage: benchmark_scaling RUN.toml
//
// Measures every block of the orbits in a run file. From that it reports what checkpoints cost, and
// simulates a grid of 1000 orbits, made by repeating these, on many ranks: the real scheduler and
// the real reduction run on the recorded blocks, and only the clock and the network are modelled.

#include <fmt/format.h>
#include <unistd.h>

#include "grid/grid_run.hpp"
#include "grid/kinds.hpp"
#include "grid/saved_work.hpp"
#include "parallel/session.hpp"
#include "parallel/simulation.hpp"

namespace apsis::parallel {
namespace {

constexpr std::size_t simulated_orbits = 1000;

struct Recording {
  Problem problem;
  std::map<Block, SimulatedBlock> blocks;
  double seconds = 0;
};

SimulatedBlock timed(Worker& worker, const Job& job, const Problem& problem, const Block& block) {
  const std::clock_t start = std::clock();
  BlockData data = worker.compute(problem, block, job.input(block), {});
  return {cpu_seconds_since(start), 0, std::move(data)};
}

Recording record(const Problem& problem) {
  Recording recording{problem, {}};
  grid::AnyWorker worker;
  const std::unique_ptr<Job> job = grid::start_job(problem);
  while (!job->finished()) {
    const Block block = job->draw(true).value();
    const SimulatedBlock& measured = recording.blocks[block] = timed(worker, *job, problem, block);
    recording.seconds += measured.seconds;
    job->accept(block, measured.data);
  }
  // The set-up is what the last block of an attempt costs a new worker more than a warm one.
  double setup = 0;
  int attempt = -1;
  for (auto entry = recording.blocks.rbegin(); entry != recording.blocks.rend(); ++entry) {
    auto& [block, measured] = *entry;
    if (std::exchange(attempt, block.attempt) != block.attempt) {
      grid::AnyWorker fresh;
      const double cold = timed(fresh, *job, problem, block).seconds;
      setup = std::max(cold - timed(fresh, *job, problem, block).seconds, 0.0);
    }
    measured.setup_seconds = setup;
    if (const auto next = std::next(entry);
        next == recording.blocks.rend() || next->first.attempt != attempt) {
      measured.seconds = std::max(measured.seconds - setup, 0.0);
    }
  }
  return recording;
}

class DiscardedWork final : public JobWork {
 public:
  explicit DiscardedWork(const Problem& problem) : JobWork(grid::start_job(problem)) {}

 private:
  void keep(Result&& /*result*/) override {}
};

/// The wall time of taking in a recording, with a save after each `interval` of its blocks' cost.
double replay_seconds(const Recording& recording, Work&& work, double interval) {
  const double start = process_seconds();
  double unsaved = 0;
  for (const auto& [block, measured] : recording.blocks) {
    work.accept(block, measured.data, measured.seconds);
    unsaved += measured.seconds;
    if (unsaved < interval) continue;
    work.save();
    unsaved = 0;
  }
  static_cast<void>(work.conclude());
  return process_seconds() - start;
}

void report_checkpoints(const std::vector<Recording>& recordings) {
  const std::filesystem::path folder = fmt::format("benchmark-checkpoints-{}", ::getpid());
  for (const double interval : {60.0, 1.0}) {
    create_directory(folder);
    double saving = 0;
    double computing = 0;
    for (const Recording& recording : recordings) {
      const auto files = grid::OrbitFiles::in_folder(folder, recording.problem);
      const double plain = std::min(replay_seconds(recording, DiscardedWork(recording.problem), 1),
                                    replay_seconds(recording, DiscardedWork(recording.problem), 1));
      saving += replay_seconds(recording, grid::SavedWork(files), interval) - plain;
      computing += recording.seconds;
    }
    remove_all(folder);
    fmt::print("Checkpoints every {:2} s cost {:.3f}%\n", interval, 100 * saving / computing);
  }
}

double simulate(const std::vector<Recording>& recordings, std::size_t repeats, int ranks) {
  Plan plan{.problem = recordings.front().problem, .orbits = {}, .place = {}};
  for (std::size_t i = 0; i < repeats * recordings.size(); ++i) {
    const Problem& problem = recordings[i % recordings.size()].problem;
    plan.orbits.push_back({problem.orbit, grid::estimated_cost(problem)});
  }
  const auto open_work = [](const Problem& problem, const std::string&) {
    return std::make_unique<DiscardedWork>(problem);
  };
  // A block that was never needed is pure waste: it takes as long as the dearest, and gives
  // nothing.
  const auto model = [&](const Task& task) -> SimulatedBlock {
    const auto& blocks = recordings[task.orbit % recordings.size()].blocks;
    if (const auto found = blocks.find(task.block); found != blocks.end()) return found->second;
    const SimulatedBlock& dearest = std::ranges::max_element(blocks, {}, [](const auto& entry) {
                                      return entry.second.seconds;
                                    })->second;
    return {dearest.seconds, dearest.setup_seconds, {}, "it was not recorded"};
  };
  Simulation simulation({.ranks = ranks, .charge_decisions = true}, open_work, model);
  return simulation.run(plan, [](const Orbit&, const Closed& closed, const std::string& text) {
    if (closed.outcome == Outcome::failed) throw std::runtime_error(text);
  });
}

void run_benchmark(const RunFile& run) {
  std::vector<Recording> recordings;
  fmt::print("{:>8}{:>6}{:>8}{:>10}{:>10}{:>10}\n", "p", "e", "blocks", "set-up/s", "total/s",
             "estimate");
  for (const Orbit& orbit : run.orbits) {
    Problem problem = grid::problem_of(run);
    problem.orbit = orbit;
    const Recording& recording = recordings.emplace_back(record(problem));
    fmt::print("{:8.3f}{:6.2f}{:8}{:10.3f}{:10.2f}{:10.2f}\n", orbit.p, orbit.e,
               recording.blocks.size(), recording.blocks.rbegin()->second.setup_seconds,
               recording.seconds, grid::estimated_cost(problem));
  }
  report_checkpoints(recordings);

  const std::size_t repeats = (simulated_orbits + recordings.size() - 1) / recordings.size();
  const double serial = static_cast<double>(repeats) * simulate(recordings, 1, 1);
  fmt::print("SIMULATION of {} orbits, {:.0f} s on one rank\n{:>8}{:>10}{:>12}\n",
             repeats * recordings.size(), serial, "ranks", "wall/s", "efficiency");
  for (const int ranks : {64, 256, 1024, 4096}) {
    const double wall = simulate(recordings, repeats, ranks);
    fmt::print("{:8}{:10.2f}{:11.1f}%\n", ranks, wall, 100 * serial / (ranks * wall));
  }
}

}  // namespace
}  // namespace apsis::parallel

int main(int argc, char** argv) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  try {
    if (argc != 2) throw apsis::InputError("usage: benchmark_scaling RUN.toml");
    apsis::parallel::run_benchmark(apsis::read_run_file(argv[1]));
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
