#pragma once

#include <functional>
#include <limits>

#include "parallel/network.hpp"
#include "parallel/rank.hpp"

namespace apsis::parallel {

/// Seconds on a steady clock, from about when the process began.
[[nodiscard]] double process_seconds();

using Compute = std::function<BlockData(const Task&, const Poll&)>;

/// What the first rank does while a plan runs.
struct Supervision {
  Dispatcher::OnClosed on_closed = [](const Orbit&, const Closed&, const std::string&) {};
  /// Called about ten times a second, and at the end.
  std::function<void(const Dispatcher&)> on_progress = [](const Dispatcher&) {};
  double deadline = std::numeric_limits<double>::infinity();  ///< in process_seconds
};

/// Drives a Rank with real time, MPI and arithmetic. A rank reads its messages between blocks and
/// from the Poll of a block, so that the dispatcher and the owners compute like any other.
class Session {
 public:
  /// Collective. The first rank runs `lead`, whose exceptions reach its caller alone; the others
  /// serve it until then.
  static void run(const OpenWork& open_work, const Compute& compute,
                  const std::function<void(Session&)>& lead);

  [[nodiscard]] int ranks() const { return network_.size(); }

  /// Call at most once. Returns false if a signal or the deadline stopped it, with all saved.
  /// Throws FileError, once the other orbits are saved, if one could not be.
  [[nodiscard]] bool execute(Plan plan, Supervision supervision);

 private:
  Session(const OpenWork& open_work, Compute compute);

  void work_until(const std::function<bool()>& done);
  void compute(const Task& task);
  bool attend();
  void dismiss_all();

  Network network_;
  Rank rank_;
  Compute compute_;
  Supervision supervision_;
  const Dispatcher* dispatcher_ = nullptr;
  double attended_at_ = 0;
  double supervised_at_ = -1;
  bool stop_requested_ = false;
};

}  // namespace apsis::parallel
