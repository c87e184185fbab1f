// A job in two phases, whose later blocks take the earlier ones as input.

#include <catch2/catch.hpp>
#include <numeric>

#include "parallel/job_work.hpp"
#include "parallel/simulation.hpp"

namespace apsis::parallel {
namespace {

constexpr int blocks_per_phase = 32;

/// The first phase gives the numbers 1, 2, ...; each block of the second gets them all.
class PhasedJob final : public Job {
 public:
  std::optional<Block> draw(bool /*speculate*/) override {
    const int ready = accepted_ < blocks_per_phase ? blocks_per_phase : 2 * blocks_per_phase;
    if (drawn_ == ready) return std::nullopt;
    const int index = drawn_++;
    return Block{.phase = index / blocks_per_phase, .part = index % blocks_per_phase};
  }
  [[nodiscard]] BlockData input(const Block& block) const override {
    return block.phase == 0 ? BlockData{} : numbers_;
  }
  void accept(const Block& block, std::span<const double> data) override {
    ++accepted_;
    (block.phase == 0 ? numbers_[block.part] : total_) += data.front();
  }
  [[nodiscard]] bool wants(const Block& /*block*/) const override { return !finished(); }
  [[nodiscard]] bool finished() const override { return accepted_ == 2 * blocks_per_phase; }
  // It shows no progress, so that only the change of phase can call the helpers back.
  [[nodiscard]] Progress progress() const override { return {}; }
  Result result() override { return {true, {std::to_string(total_)}, {}}; }

 private:
  BlockData numbers_ = BlockData(blocks_per_phase);
  double total_ = 0;
  int drawn_ = 0;
  int accepted_ = 0;
};

class PhasedWork final : public JobWork {
 public:
  PhasedWork() : JobWork(std::make_unique<PhasedJob>()) {}

 private:
  void keep(Result&& /*result*/) override {}
};

TEST_CASE("every rank works in both phases of a job, on the input that the first has made") {
  const int ranks = GENERATE(1, 2, 8);
  const auto model = [](const Task& sent) {
    const Task task = std::get<Task>(from_bytes(to_bytes({sent})).body);
    CHECK(task.problem.details == std::vector{7.0});
    const double sum = std::accumulate(task.input.begin(), task.input.end(), 0.0);
    return SimulatedBlock{1, 0, {task.block.phase == 0 ? task.block.part + 1 : sum}};
  };
  Simulation simulation(
      {.ranks = ranks},
      [](const Problem&, const std::string&) { return std::make_unique<PhasedWork>(); }, model);
  const Plan plan{{{}, {}, Kind::second_order, {7.0}}, {{{}, 2 * blocks_per_phase}}, {}};
  std::string notes;
  const double wall = simulation.run(
      plan, [&](const Orbit&, const Closed&, const std::string& text) { notes = text; });
  CHECK(std::stod(notes) == blocks_per_phase * blocks_per_phase * (blocks_per_phase + 1) / 2.0);
  CHECK(wall < 2.0 * blocks_per_phase / ranks + 1);
}

}  // namespace
}  // namespace apsis::parallel
