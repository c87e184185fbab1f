#pragma once

#include <deque>
#include <optional>
#include <string>

#include "parallel/crew.hpp"
#include "parallel/dispatcher.hpp"

namespace apsis::parallel {

/// All that one rank decides. It has no clock, no network and no arithmetic of its own, so that a
/// session and a simulation can drive it alike.
class Rank {
 public:
  Rank(int id, Post post, OpenWork open_work);

  /// Makes this rank the dispatcher of `ranks` ranks, itself included.
  Dispatcher& lead(Plan plan, int ranks, Dispatcher::OnClosed on_closed);

  void receive(Message message, double now);
  void tick(double now);
  /// Saves this rank's orbit at once, and asks for the whole run to stop.
  void request_stop();

  /// The next block to compute, if any. Messages may be received before it ends.
  [[nodiscard]] std::optional<Task> begin_task();
  /// False once the task that was begun may be abandoned.
  [[nodiscard]] bool task_wanted() const { return current_.has_value(); }
  void end_task(double seconds, BlockData data);
  void fail_task(double seconds, std::string reason);

  [[nodiscard]] bool dismissed() const { return dismissed_; }

 private:
  [[nodiscard]] bool owns(int orbit) const { return crew_ && crew_->orbit() == orbit; }
  void route(Message& message, double now);
  void cancel(int orbit);
  void stop_crew();
  void drop_closed_crew();
  void answer(double seconds, bool failed, std::string reason, BlockData data);

  int id_;
  Post post_;
  OpenWork open_work_;
  std::optional<Dispatcher> dispatcher_;
  std::optional<Crew> crew_;
  std::deque<Task> queue_;
  std::optional<Task> current_;  ///< without its problem and its input
  bool dismissed_ = false;
};

}  // namespace apsis::parallel
