#include "parallel/dispatcher.hpp"

#include <algorithm>
#include <numeric>

namespace apsis::parallel {
namespace {

/// An orbit gets helpers until it would end within this share of the time that the run has left.
/// That leaves room for a wrong estimate, and leaves the cheap orbits to fill the last gaps.
constexpr double share_of_horizon = 0.9;
/// The time left that justifies another helper and its 0.2 s of set-up: while other orbits wait to
/// be opened, and after.
constexpr double worthwhile_seconds = 1;
constexpr double least_seconds = 0.15;

double unsaved_seconds(const PlannedOrbit& orbit) { return orbit.seconds * (1 - orbit.fraction); }

}  // namespace

double Dispatcher::OpenOrbit::time_left() const {
  return std::max(seconds_left, seconds_least) / crew;
}

Dispatcher::Dispatcher(Plan plan, int ranks, Post post, OnClosed on_closed)
    : plan_(std::move(plan)),
      ranks_(ranks),
      post_(std::move(post)),
      on_closed_(std::move(on_closed)),
      waiting_(plan_.orbits.size()),
      idle_(ranks) {
  std::iota(waiting_.rbegin(), waiting_.rend(), 0);
  std::ranges::stable_sort(waiting_, {}, [&](int index) { return plan_.orbits[index].seconds; });
  for (const PlannedOrbit& orbit : plan_.orbits) waiting_seconds_ += unsaved_seconds(orbit);
  std::iota(idle_.rbegin(), idle_.rend(), 0);
}

void Dispatcher::start() { place_idle_ranks(); }

void Dispatcher::receive(const Message& message) {
  if (const auto* release = std::get_if<Release>(&message.body)) {
    handle(*release);
  } else if (const auto* advanced = std::get_if<Advanced>(&message.body)) {
    handle(*advanced);
  } else if (const auto* closed = std::get_if<Closed>(&message.body)) {
    handle(*closed, message.text);
  } else {
    stop();
  }
  place_idle_ranks();
}

void Dispatcher::stop() {
  if (stopping_) return;
  stopping_ = true;
  for (const OpenOrbit& orbit : open_) post_(orbit.owner, {Stop{}});
}

double Dispatcher::seconds_left() const {
  double seconds = waiting_seconds_;
  for (const OpenOrbit& orbit : open_) seconds += orbit.seconds_left;
  return std::max(seconds, 0.0);
}

void Dispatcher::handle(const Release& release) {
  const Enlist& enlistment = release.enlistment;
  if (OpenOrbit* orbit = find(enlistment.orbit)) {
    --orbit->crew;
    orbit->supply =
        std::max(orbit->supply, enlistment.speculate ? Supply::none : Supply::speculative);
  }
  idle_.push_back(enlistment.helper);
}

void Dispatcher::handle(const Advanced& advanced) {
  OpenOrbit& orbit = *find(advanced.orbit);
  orbit.seconds_left = plan_.orbits[orbit.index].seconds * (1 - advanced.progress.fraction);
  orbit.supply = Supply::needed;
  latest_ = advanced.progress;
}

void Dispatcher::handle(const Closed& closed, const std::string& text) {
  OpenOrbit& orbit = *find(closed.orbit);
  idle_.push_back(orbit.owner);
  orbit = open_.back();
  open_.pop_back();
  latest_ = closed.progress;

  const PlannedOrbit& planned = plan_.orbits[closed.orbit];
  if (closed.outcome == Outcome::stopped || closed.outcome == Outcome::unsaved) {
    if (closed.outcome == Outcome::unsaved && !file_error_) file_error_ = text;
    waiting_seconds_ += planned.seconds * (1 - closed.progress.fraction);
    stop();
    return;
  }
  ++settled_;
  on_closed_(planned.orbit, closed, text);
}

Dispatcher::OpenOrbit* Dispatcher::find(int index) {
  const auto found = std::ranges::find(open_, index, &OpenOrbit::index);
  return found == open_.end() ? nullptr : &*found;
}

Dispatcher::OpenOrbit* Dispatcher::neediest(Supply supply) {
  OpenOrbit* best = nullptr;
  double longest = 0;
  for (OpenOrbit& orbit : open_) {
    if (orbit.supply != supply) continue;
    const double time = orbit.time_left();
    if (time > longest && (time > least_seconds || orbit.crew == 1)) {
      best = &orbit;
      longest = time;
    }
  }
  return best;
}

bool Dispatcher::place(int rank) {
  OpenOrbit* orbit = neediest(Supply::needed);
  if (!waiting_.empty()) {
    const double horizon = seconds_left() / ranks_;
    const double patience = std::max(share_of_horizon * horizon, worthwhile_seconds);
    if (orbit == nullptr || orbit->time_left() <= patience) {
      open_next(rank);
      return true;
    }
  }
  const bool speculate = orbit == nullptr;
  if (speculate) orbit = neediest(Supply::speculative);
  if (orbit == nullptr) return false;
  ++orbit->crew;
  post_(orbit->owner, {Enlist{orbit->index, rank, speculate}});
  return true;
}

void Dispatcher::open_next(int rank) {
  const int index = waiting_.back();
  waiting_.pop_back();
  const PlannedOrbit& planned = plan_.orbits[index];
  waiting_seconds_ -= unsaved_seconds(planned);
  open_.push_back({.index = index,
                   .owner = rank,
                   .seconds_left = unsaved_seconds(planned),
                   .seconds_least = 0.05 * planned.seconds});
  Problem problem = plan_.problem;
  problem.orbit = planned.orbit;
  post_(rank, {Open{index, problem, plan_.save_interval}, plan_.place});
}

void Dispatcher::place_idle_ranks() {
  while (!stopping_ && !idle_.empty() && place(idle_.back())) idle_.pop_back();
}

}  // namespace apsis::parallel
