#include "parallel/crew.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <filesystem>
#include <utility>

#include "apsis/error.hpp"
#include "job/failure.hpp"

namespace apsis::parallel {
namespace {

/// An owner answers only between its own few milliseconds of arithmetic. A queue hides that wait
/// from quick blocks; behind a slow block it would hold back work that another rank could do.
std::size_t queue_depth(double block_seconds) {
  if (block_seconds < 0.004) return 4;
  return block_seconds < 0.06 ? 2 : 1;
}

}  // namespace

Crew::Crew(int owner, Open open, Post post)
    : owner_(owner), open_(std::move(open)), post_(std::move(post)) {}

template <class Action>
void Crew::guarded(const Action& action) {
  try {
    try {
      action();
    } catch (const FileError&) {
      throw;
    } catch (const std::filesystem::filesystem_error&) {
      throw;
    } catch (const std::exception& error) {
      fail(reason_of(error));
    }
  } catch (const std::exception& error) {
    close(Outcome::unsaved, reason_of(error));
  }
}

void Crew::start(const OpenWork& open_work, const std::string& place, double now) {
  saved_at_ = reported_at_ = now;
  // The owner cannot leave its orbit, so a guess is the best use of its spare time.
  members_[owner_].speculate = true;
  guarded([&] {
    work_ = open_work(open_.problem, place);
    work_->resume();
    advance();
  });
}

void Crew::enlist(const Enlist& enlistment) {
  members_[enlistment.helper].speculate = enlistment.speculate;
  guarded([&] { feed(enlistment.helper, 1); });
}

void Crew::take(const Computed& computed, const Message& message) {
  const auto member = members_.find(computed.helper);
  if (member == members_.end() || std::erase(member->second.tasks, computed.block) == 0) return;
  seconds_ += computed.seconds;
  guarded([&] {
    if (computed.failed) {
      failures_.emplace(computed.block, message.text);
    } else if (work_->wants(computed.block)) {
      work_->accept(computed.block, message.data, computed.seconds);
    }
    std::erase_if(failures_, [&](const auto& failure) { return !work_->wants(failure.first); });
    if (!work_->finished()) {
      if (computed.helper != owner_) feed(computed.helper, queue_depth(computed.seconds));
      if (!work_->wants(computed.block)) recall_unwanted();
    }
    advance();
  });
}

void Crew::tick(double now) {
  const double waited = now - reported_at_;
  const double gained = std::abs(progress_.fraction - reported_.fraction);
  if (gained >= 0.04 || (waited >= 0.2 && (gained > 0 || progress_.modes != reported_.modes))) {
    reported_at_ = now;
    report();
  }
  if (now - saved_at_ >= open_.save_interval) {
    saved_at_ = now;
    guarded([&] { work_->save(); });
  }
}

void Crew::report() {
  reported_ = progress_;
  post_(first_rank, {Advanced{orbit(), progress_}});
}

void Crew::stop() {
  guarded([&] {
    work_->save();
    close(Outcome::stopped, {});
  });
}

// A failed block may be one that a lone rank would never have asked for. So the blocks before it go
// on, and the orbit fails, with the first failure in block order, only if they do not finish it.
std::optional<Block> Crew::draw(bool speculate) {
  std::optional<Block> block = std::exchange(spare_, std::nullopt);
  if (!block || !work_->wants(*block)) block = work_->draw(speculate);
  while (block && !failures_.empty() && failures_.begin()->first < *block) {
    block = work_->draw(speculate);
  }
  return block;
}

void Crew::feed(int rank, std::size_t depth) {
  Member& member = members_.at(rank);
  while (member.tasks.size() < depth) {
    std::optional<Block> block = draw(false);
    if (!block && member.speculate && member.tasks.empty()) block = draw(true);
    if (!block) break;
    member.tasks.push_back(*block);
    post_(rank, {Task{orbit(), owner_, open_.problem, *block, work_->input(*block)}});
  }
  if (member.tasks.empty() && rank != owner_) {
    post_(first_rank, {Release{{orbit(), rank, member.speculate}}});
    members_.erase(rank);
    released_ = true;
  }
}

// For when the job has started over. An answer already under way finds no task, and is ignored.
void Crew::recall_unwanted() {
  const auto wanted = [&](const Block& block) { return work_->wants(block); };
  std::vector<int> recalled;
  for (auto& [rank, member] : members_) {
    if (std::ranges::any_of(member.tasks, wanted)) continue;
    member.tasks.clear();
    recalled.push_back(rank);
  }
  for (const int rank : recalled) {
    post_(rank, {Cancel{orbit()}});
    feed(rank, 1);
  }
}

// A job that has waited for its blocks, as between two phases, has work for many ranks again. The
// dispatcher sends them on any report.
void Crew::call_back_helpers() {
  if (!released_) return;
  spare_ = draw(false);
  if (!spare_) return;
  released_ = false;
  report();
}

void Crew::advance() {
  progress_ = work_->progress();
  if (work_->finished()) {
    Work::Verdict verdict = work_->conclude();
    close(verdict.converged ? Outcome::converged : Outcome::flagged, std::move(verdict.notes));
    return;
  }
  feed(owner_, 1);
  call_back_helpers();
  const auto busy = [](const auto& member) { return !member.second.tasks.empty(); };
  if (std::ranges::any_of(members_, busy)) return;
  if (failures_.empty()) throw std::logic_error("the orbit is unfinished but needs no block");
  const auto& [block, reason] = *failures_.begin();
  throw std::runtime_error(fmt::format("at l = {}, m = {}: {}", block.l, block.m, reason));
}

void Crew::fail(const std::string& reason) {
  if (work_) work_->record_failure(reason);
  close(Outcome::failed, reason);
}

void Crew::close(Outcome outcome, std::string text) {
  closed_ = true;
  post_(first_rank, {Closed{orbit(), outcome, progress_, seconds_}, std::move(text)});
  for (const auto& [rank, member] : members_) {
    if (!member.tasks.empty()) post_(rank, {Cancel{orbit()}});
    if (rank != owner_) post_(first_rank, {Release{{orbit(), rank, member.speculate}}});
  }
}

}  // namespace apsis::parallel
