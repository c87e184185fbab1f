// Hidden from a plain run: CTest starts this on 1, 2 and 3 ranks.

#include "parallel/session.hpp"

#include <catch2/catch.hpp>
#include <thread>

#include "parallel/toy_work.hpp"

namespace apsis::parallel {
namespace {

void run_toys(const std::vector<Toy>& toys, const std::function<void(Session&, Plan)>& lead) {
  std::vector<ToyWork::Blocks> disks(toys.size());
  const auto open_work = [&](const Problem& problem, const std::string&) {
    const std::size_t i = toy_index(problem.orbit);
    return std::make_unique<ToyWork>(toys[i], disks[i], [](double) {});
  };
  // Some blocks are too long for MPI to send eagerly. One with l > 12 ends only if abandoned.
  const auto compute = [&](const Task& task, const Poll& poll) {
    const Block& block = task.block;
    do {
      std::this_thread::sleep_for(std::chrono::microseconds(600));
      poll();
    } while (block.l > 12);
    return toy_block(toys[toy_index(task.problem.orbit)], block, block.m == 1 ? 100'000 : 3);
  };
  Plan plan;
  for (std::size_t i = 0; i < toys.size(); ++i) plan.orbits.push_back({toy_orbit(i), 1.0});
  Session::run(open_work, compute, [&](Session& session) { lead(session, plan); });
}

TEST_CASE("sessions end on every rank, whatever happens", "[.mpi]") {
  const std::vector<Toy> toys{{8, 10}, {6, 5, 2}, {.failing_l = 4}, {12, 12}};
  run_toys(toys, [&](Session& session, const Plan& plan) {
    std::map<std::size_t, std::string> texts;
    Supervision supervision;
    supervision.on_closed = [&](const Orbit& orbit, const Closed&, const std::string& text) {
      texts[toy_index(orbit)] = text;
    };
    CHECK(session.execute(plan, supervision));
    for (const std::size_t i : {0, 1, 3}) CHECK(texts[i] == std::to_string(toy_sum(toys[i])));
    CHECK(texts[2] == "at l = 4, m = 1: no such mode");
  });

  INFO("a deadline interrupts endless blocks");
  run_toys({{20, 20}, {20, 20}}, [](Session& session, const Plan& plan) {
    CHECK_FALSE(session.execute(plan, {.deadline = process_seconds() + 0.25}));
  });

  INFO("a full disk on any rank reaches the first");
  run_toys({{3, 3}, {.full_disk = true}, {3, 3}}, [](Session& session, const Plan& plan) {
    CHECK_THROWS_AS(session.execute(plan, {}), FileError);
  });

  INFO("the first rank throws, before the work or in its midst");
  for (const bool midway : {false, true}) {
    bool led = false;
    bool caught = false;
    try {
      run_toys({{3, 3}, {10, 10}, {10, 10}}, [&](Session& session, const Plan& plan) {
        led = true;
        if (!midway) throw InputError("refused");
        Supervision supervision;
        supervision.on_closed = [](auto&&...) { throw InputError("refused"); };
        static_cast<void>(session.execute(plan, supervision));
      });
    } catch (const InputError&) {
      caught = true;
    }
    CHECK(caught == led);
  }
  finalize_mpi();
}

}  // namespace
}  // namespace apsis::parallel
