#pragma once

// Drives the scheduler's own Rank objects through simulated time, in place of a Session.

#include <algorithm>
#include <ctime>
#include <limits>
#include <map>
#include <queue>
#include <random>
#include <stdexcept>
#include <utility>

#include "parallel/rank.hpp"

namespace apsis::parallel {

inline double cpu_seconds_since(std::clock_t start) {
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

struct SimulatedBlock {
  double seconds = 0;
  double setup_seconds =
      0;  ///< paid unless the rank's previous block was of this orbit and attempt
  BlockData data{};
  std::string failure{};
};

/// In seconds.
struct Machine {
  int ranks = 1;
  double latency = 2e-5;          ///< of the network; each pair of ranks has up to twice this
  double per_message = 5e-6;      ///< that a rank spends on each message from another
  double poll_interval = 3e-3;    ///< a computing rank notices a message within this
  double idle_interval = 1e-3;    ///< and an idle rank within this
  double per_result = 5e-3;       ///< for the owner to write an orbit's file
  bool charge_decisions = false;  ///< add the CPU time that the scheduler and the Work take
  double stop_at = std::numeric_limits<double>::infinity();  ///< when the last rank gets a signal
  unsigned seed = 1;
};

class Simulation {
 public:
  using Model = std::function<SimulatedBlock(const Task&)>;

  Simulation(const Machine& machine, const OpenWork& open_work, Model model)
      : machine_(machine), model_(std::move(model)), random_(machine.seed) {
    for (int id = 0; id < machine.ranks; ++id) {
      const auto post = [this, id](int to, Message message) { send(id, to, std::move(message)); };
      processes_.emplace_back(id, post, open_work);
    }
  }

  /// Returns the wall time.
  double run(Plan plan, Dispatcher::OnClosed on_closed) {
    dispatcher_ =
        &processes_.front().rank.lead(std::move(plan), machine_.ranks, std::move(on_closed));
    while (!dispatcher_->done()) {
      if (wakes_.empty()) throw std::logic_error("every rank waits for another");
      const auto [time, id] = wakes_.top();
      if (time > machine_.stop_at) {
        clock_ = std::exchange(machine_.stop_at, never);
        processes_.back().rank.request_stop();
        continue;
      }
      wakes_.pop();
      if (time == processes_[id].wake) attend(id, time);
    }
    return clock_;
  }

  [[nodiscard]] const Dispatcher& dispatcher() const { return *dispatcher_; }

 private:
  static constexpr double never = std::numeric_limits<double>::infinity();

  struct Process {
    Process(int id, const Post& post, const OpenWork& open_work) : rank(id, post, open_work) {}

    Rank rank;
    std::multimap<double, std::pair<int, Message>> inbox;  ///< by arrival, with the sender
    SimulatedBlock block;
    std::pair<int, int> prepared{-1, -1};  ///< orbit and attempt
    double block_end = never;
    double free_at = 0;
    double wake = never;
  };

  void wake(int id, double time) {
    Process& process = processes_[id];
    time = std::max(time, process.free_at);
    if (time >= process.wake) return;
    process.wake = time;
    wakes_.emplace(time, id);
  }

  void notice(int id, double arrival) {
    const bool computing = processes_[id].block_end != never;
    const double wait = computing ? machine_.poll_interval : machine_.idle_interval;
    wake(id, arrival + wait * std::uniform_real_distribution<>()(random_));
  }

  void send(int from, int to, Message message) {
    if (std::holds_alternative<Closed>(message.body)) clock_ += machine_.per_result;
    const double spread = (31 * from + 17 * to) % 16 / 16.0;
    const double arrival = clock_ + (from == to ? 0 : machine_.latency * (1 + spread));
    processes_[to].inbox.emplace(arrival, std::pair(from, std::move(message)));
    notice(to, arrival);
  }

  void read_inbox(int id) {
    Process& process = processes_[id];
    do {
      while (!process.inbox.empty() && process.inbox.begin()->first <= clock_) {
        const auto entry = process.inbox.extract(process.inbox.begin());
        const std::clock_t start = machine_.charge_decisions ? std::clock() : 0;
        process.rank.receive(entry.mapped().second, clock_);
        if (machine_.charge_decisions) clock_ += cpu_seconds_since(start);
        if (entry.mapped().first != id) clock_ += machine_.per_message;
      }
      process.rank.tick(clock_);
    } while (!process.inbox.empty() && process.inbox.begin()->first <= clock_);
  }

  void attend(int id, double time) {
    Process& process = processes_[id];
    SimulatedBlock& block = process.block;
    clock_ = time;
    if (process.block_end <= time) {
      if (block.failure.empty()) {
        process.rank.end_task(block.seconds, std::move(block.data));
      } else {
        process.rank.fail_task(block.seconds, block.failure);
      }
    }
    read_inbox(id);
    process.block_end += clock_ - time;
    if (!process.rank.task_wanted()) {
      process.block_end = never;
      if (const std::optional<Task> task = process.rank.begin_task()) {
        block = model_(*task);
        const std::pair needed(task->orbit, task->block.attempt);
        if (std::exchange(process.prepared, needed) != needed) block.seconds += block.setup_seconds;
        process.block_end = clock_ + block.seconds;
      }
    }
    process.free_at = clock_;
    process.wake = never;
    wake(id, process.block_end);
    if (!process.inbox.empty()) notice(id, process.inbox.begin()->first);
  }

  using Wake = std::pair<double, int>;

  Machine machine_;
  Model model_;
  std::mt19937 random_;
  std::deque<Process> processes_;
  std::priority_queue<Wake, std::vector<Wake>, std::greater<>> wakes_;
  const Dispatcher* dispatcher_ = nullptr;
  double clock_ = 0;  ///< of the rank that is acting
};

}  // namespace apsis::parallel
