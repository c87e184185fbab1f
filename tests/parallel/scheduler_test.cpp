#include <catch2/catch.hpp>

#include "parallel/simulation.hpp"
#include "parallel/toy_work.hpp"

namespace apsis::parallel {
namespace {

/// Toys, and all that becomes of them over one or more simulated runs.
struct Bench {
  explicit Bench(std::vector<Toy> list) : toys(std::move(list)), disks(toys.size()) {}

  static double block_seconds(const Block& block) { return 2e-3 * (1 + block.l); }

  double run(const Machine& machine, double save_interval = 60) {
    Plan plan{.problem = {}, .orbits = {}, .place = {}, .save_interval = save_interval};
    for (std::size_t i = 0; i < toys.size(); ++i) {
      if (endings.contains(i)) continue;
      plan.orbits.push_back({toy_orbit(i), 2e-3 * std::pow(toys[i].expected_l + 1.5, 3) / 3});
    }
    const auto open_work = [this](const Problem& problem, const std::string&) {
      const std::size_t i = toy_index(problem.orbit);
      return std::make_unique<ToyWork>(toys[i], disks[i], [this, i](double sum) { sums[i] = sum; });
    };
    const auto model = [this](const Task& task) {
      ++blocks_begun;
      SimulatedBlock block{block_seconds(task.block), 0.05};
      try {
        block.data = toy_block(toys[toy_index(task.problem.orbit)], task.block);
      } catch (const std::runtime_error& error) {
        block.failure = error.what();
      }
      return block;
    };
    Simulation simulation(machine, open_work, model);
    const double wall =
        simulation.run(plan, [this](const Orbit& orbit, const Closed& closed, const auto& text) {
          CHECK(endings.emplace(toy_index(orbit), std::pair(closed.outcome, text)).second);
        });
    complete = simulation.dispatcher().complete();
    file_error = simulation.dispatcher().file_error();
    return wall;
  }

  std::vector<Toy> toys;
  std::vector<ToyWork::Blocks> disks;
  std::map<std::size_t, double> sums;
  std::map<std::size_t, std::pair<Outcome, std::string>> endings;
  int blocks_begun = 0;
  bool complete = false;
  std::optional<std::string> file_error;
};

std::vector<Toy> random_toys(std::mt19937& random, int count) {
  const auto between = [&](int least, int most) {
    return std::uniform_int_distribution(least, most)(random);
  };
  std::vector<Toy> toys(count);
  for (Toy& toy : toys) {
    toy.expected_l = between(2, 12);
    toy.final_l = toy.expected_l + between(-2, 3);
    if (between(0, 3) == 0) toy.restart_l = between(0, 5);
    if (between(0, 3) == 0) toy.failing_l = between(1, 16);
    toy.rejects = between(0, 19) == 0;
  }
  return toys;
}

TEST_CASE("results and failures do not depend on the ranks, the timing or the stops") {
  const unsigned seed = GENERATE(range(0U, 150U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  Bench alone(random_toys(random, 1 + static_cast<int>(seed % 9)));
  const double serial = alone.run({});
  REQUIRE(alone.complete);
  for (const auto& [i, sum] : alone.sums) CHECK(sum == toy_sum(alone.toys[i]));

  Bench shared(alone.toys);
  for (int runs = 0; !shared.complete; ++runs) {
    REQUIRE(runs < 5);
    Machine machine{.ranks = 1 + static_cast<int>(random() % 40),
                    .latency = seed % 2 == 0 ? 2e-5 : 2e-2,
                    .seed = seed};
    if (runs < 3) machine.stop_at = serial / machine.ranks * static_cast<double>(random() % 9) / 9;
    shared.run(machine, seed % 3 == 0 ? 0.01 : 60);
  }
  CHECK(shared.sums == alone.sums);
  CHECK(shared.endings == alone.endings);
}

TEST_CASE("a block that fails beyond the last l that is needed does no harm") {
  Bench bench({{.expected_l = 12, .final_l = 6, .failing_l = 7}});
  bench.run({.ranks = 50});
  CHECK(bench.endings.at(0).first == Outcome::converged);
}

TEST_CASE("a failed orbit names its first failed block, and the others go on") {
  Bench bench({{}, {.failing_l = 3}, {}});
  bench.run({.ranks = GENERATE(1, 2, 20)});
  CHECK(bench.complete);
  CHECK(bench.sums.size() == 2);
  CHECK(bench.endings.at(1).first == Outcome::failed);
  CHECK(bench.endings.at(1).second == "at l = 3, m = 1: no such mode");
}

TEST_CASE("a file error stops the run, and the other open orbits are saved") {
  std::vector<Toy> toys(6, {.expected_l = 20, .final_l = 20});
  toys[1] = {.expected_l = 20, .final_l = 4, .full_disk = true};
  Bench bench(toys);
  bench.run({.ranks = 2});
  CHECK(bench.file_error == "the disk is full");
  CHECK_FALSE(bench.complete);
  CHECK_FALSE(bench.disks[0].empty());
}

TEST_CASE("a stop loses only the blocks in hand") {
  Bench bench({{.expected_l = 20, .final_l = 20}});
  bench.run({.stop_at = 2});
  CHECK_FALSE(bench.complete);
  bench.run({});
  CHECK(bench.blocks_begun == 21 * 22 / 2 + 1);
}

TEST_CASE("blocks are saved at the interval, without a stop") {
  Bench bench({{.expected_l = 20, .final_l = 20}});
  const double interval = GENERATE(0.3, 1.0, 2.5);
  const double wall = bench.run({}, interval);
  double saved = 0;
  for (const auto& entry : bench.disks[0]) saved += Bench::block_seconds(entry.first);
  CHECK(wall - saved < interval + 0.15);  // the set-up and two blocks
}

TEST_CASE("ranks share orbits, so that none idles in simulated time") {
  const auto [ranks, orbits] = GENERATE(table<int, int>({{2, 1}, {2, 3}, {16, 5}, {256, 100}}));
  std::vector<Toy> toys(orbits);
  for (int i = 0; i < orbits; ++i) toys[i] = {22 + i % 7, 21 + i % 7 + i % 4};
  const double serial = Bench(toys).run({});
  const double efficiency = serial / (ranks * Bench(toys).run({.ranks = ranks}));
  CAPTURE(ranks, orbits);
  CHECK(efficiency > (ranks == 2 ? 0.97 : 0.85));
  CHECK(efficiency <= 1);
}

}  // namespace
}  // namespace apsis::parallel
