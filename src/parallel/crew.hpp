#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "parallel/message.hpp"
#include "parallel/work.hpp"

namespace apsis::parallel {

/// The ranks at work on one orbit, as run by its owner, who is one of them. `now` is in seconds on
/// any steady clock. Whatever the work throws closes the orbit and goes to the dispatcher.
class Crew {
 public:
  Crew(int owner, Open open, Post post);

  void start(const OpenWork& open_work, const std::string& place, double now);
  void enlist(const Enlist& enlistment);
  void take(const Computed& computed, const Message& message);
  /// Saves and reports progress, when either is due.
  void tick(double now);
  void stop();

  [[nodiscard]] int orbit() const { return open_.orbit; }
  [[nodiscard]] bool closed() const { return closed_; }

 private:
  struct Member {
    bool speculate = false;
    std::vector<Block> tasks;  ///< sent and not yet answered
  };

  template <class Action>
  void guarded(const Action& action);
  [[nodiscard]] std::optional<Block> draw(bool speculate);
  void feed(int rank, std::size_t depth);
  void recall_unwanted();
  void report();
  void call_back_helpers();
  void advance();
  void fail(const std::string& reason);
  void close(Outcome outcome, std::string text);

  int owner_;
  Open open_;
  Post post_;
  std::unique_ptr<Work> work_;
  std::map<int, Member> members_;
  std::map<Block, std::string> failures_;
  std::optional<Block> spare_;  ///< drawn, but not yet given to a rank
  bool released_ = false;       ///< a helper was sent away for want of blocks
  double seconds_ = 0;
  double saved_at_ = 0;
  double reported_at_ = 0;
  Job::Progress progress_;
  Job::Progress reported_;
  bool closed_ = false;
};

}  // namespace apsis::parallel
