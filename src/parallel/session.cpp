#include "parallel/session.hpp"

#include <chrono>
#include <exception>

#include "apsis/error.hpp"
#include "job/failure.hpp"
#include "parallel/backoff.hpp"
#include "parallel/stop_signals.hpp"

namespace apsis::parallel {
namespace {

const auto process_start = std::chrono::steady_clock::now();

/// Unwinds a block. It is no std::exception, so that the solver cannot take it for its own fault.
struct Abandon {
  std::exception_ptr cause;  ///< null if the block is merely unwanted
};

}  // namespace

double process_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - process_start).count();
}

Session::Session(const OpenWork& open_work, Compute compute)
    : rank_(
          network_.rank(),
          [this](int to, Message message) { network_.post(to, std::move(message)); }, open_work),
      compute_(std::move(compute)) {}

void Session::run(const OpenWork& open_work, const Compute& compute,
                  const std::function<void(Session&)>& lead) {
  Session session(open_work, compute);
  if (session.network_.rank() != first_rank) {
    try {
      session.work_until([&] { return session.rank_.dismissed(); });
    } catch (const std::exception& error) {
      session.network_.abort(reason_of(error));
    }
    session.network_.settle();
    return;
  }
  try {
    lead(session);
  } catch (...) {
    session.dismiss_all();
    throw;
  }
  session.dismiss_all();
}

bool Session::execute(Plan plan, Supervision supervision) {
  supervision_ = std::move(supervision);
  dispatcher_ = &rank_.lead(std::move(plan), ranks(), supervision_.on_closed);
  work_until([&] { return dispatcher_->done(); });
  supervision_.on_progress(*dispatcher_);
  if (const auto& error = dispatcher_->file_error()) throw FileError(*error);
  return dispatcher_->complete();
}

void Session::work_until(const std::function<bool()>& done) {
  for (Backoff backoff;;) {
    if (attend()) backoff.reset();
    if (done()) return;
    if (const std::optional<Task> task = rank_.begin_task()) {
      compute(*task);
      backoff.reset();
    } else {
      backoff.sleep();
    }
  }
}

void Session::compute(const Task& task) {
  const Poll poll = [this] {
    if (process_seconds() - attended_at_ < 5e-4) return;
    try {
      attend();
    } catch (...) {
      throw Abandon{std::current_exception()};
    }
    if (!rank_.task_wanted()) throw Abandon{};
  };
  const double start = process_seconds();
  try {
    BlockData data = compute_(task, poll);
    rank_.end_task(process_seconds() - start, std::move(data));
  } catch (const Abandon& abandon) {
    if (abandon.cause) std::rethrow_exception(abandon.cause);
  } catch (const std::exception& error) {
    rank_.fail_task(process_seconds() - start, reason_of(error));
  }
}

/// Does all but arithmetic. Returns whether any message came.
bool Session::attend() {
  const double now = attended_at_ = process_seconds();
  if (!stop_requested_ && (!stop_signal().empty() || now >= supervision_.deadline)) {
    stop_requested_ = true;
    rank_.request_stop();
  }
  rank_.tick(now);
  bool any = false;
  while (std::optional<Message> message = network_.receive()) {
    rank_.receive(std::move(*message), now);
    any = true;
    if (rank_.dismissed()) break;
  }
  if (dispatcher_ != nullptr && now - supervised_at_ >= 0.1) {
    supervised_at_ = now;
    supervision_.on_progress(*dispatcher_);
  }
  return any;
}

void Session::dismiss_all() {
  rank_.receive({Exit{}}, process_seconds());
  for (int rank = first_rank + 1; rank < ranks(); ++rank) network_.post(rank, {Exit{}});
  network_.settle();
}

}  // namespace apsis::parallel
