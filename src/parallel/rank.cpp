#include "parallel/rank.hpp"

namespace apsis::parallel {

Rank::Rank(int id, Post post, OpenWork open_work)
    : id_(id), post_(std::move(post)), open_work_(std::move(open_work)) {}

Dispatcher& Rank::lead(Plan plan, int ranks, Dispatcher::OnClosed on_closed) {
  Dispatcher& dispatcher = dispatcher_.emplace(std::move(plan), ranks, post_, std::move(on_closed));
  dispatcher.start();
  return dispatcher;
}

void Rank::receive(Message message, double now) {
  route(message, now);
  drop_closed_crew();
}

void Rank::route(Message& message, double now) {
  Message::Body& body = message.body;
  if (auto* task = std::get_if<Task>(&body)) {
    queue_.push_back(std::move(*task));
  } else if (const auto* computed = std::get_if<Computed>(&body)) {
    if (owns(computed->orbit)) crew_->take(*computed, message);
  } else if (const auto* cancelled = std::get_if<Cancel>(&body)) {
    cancel(cancelled->orbit);
  } else if (const auto* open = std::get_if<Open>(&body)) {
    crew_.emplace(id_, *open, post_).start(open_work_, message.text, now);
  } else if (const auto* enlistment = std::get_if<Enlist>(&body)) {
    if (owns(enlistment->orbit)) {
      crew_->enlist(*enlistment);
    } else {
      post_(first_rank, {Release{*enlistment}});
    }
  } else if (std::holds_alternative<Stop>(body)) {
    stop_crew();
  } else if (std::holds_alternative<Exit>(body)) {
    stop_crew();
    queue_.clear();
    current_.reset();
    dismissed_ = true;
  } else if (dispatcher_) {
    dispatcher_->receive(message);
  }
}

void Rank::tick(double now) {
  if (crew_) crew_->tick(now);
  drop_closed_crew();
}

void Rank::request_stop() {
  post_(first_rank, {RequestStop{}});
  stop_crew();
}

std::optional<Task> Rank::begin_task() {
  if (queue_.empty()) return std::nullopt;
  Task task = std::move(queue_.front());
  queue_.pop_front();
  current_ = {task.orbit, task.owner, {}, task.block};
  return task;
}

void Rank::end_task(double seconds, BlockData data) { answer(seconds, false, {}, std::move(data)); }

void Rank::fail_task(double seconds, std::string reason) {
  answer(seconds, true, std::move(reason), {});
}

void Rank::cancel(int orbit) {
  std::erase_if(queue_, [&](const Task& task) { return task.orbit == orbit; });
  if (current_ && current_->orbit == orbit) current_.reset();
}

void Rank::stop_crew() {
  if (crew_) crew_->stop();
  drop_closed_crew();
}

void Rank::drop_closed_crew() {
  if (crew_ && crew_->closed()) crew_.reset();
}

void Rank::answer(double seconds, bool failed, std::string reason, BlockData data) {
  if (!current_) return;
  const Computed computed{current_->orbit, id_, current_->block, seconds, failed};
  post_(current_->owner, {computed, std::move(reason), std::move(data)});
  current_.reset();
}

}  // namespace apsis::parallel
