#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "parallel/message.hpp"

namespace apsis::parallel {

struct PlannedOrbit {
  Orbit orbit;
  double seconds = 0;   ///< estimated for the whole orbit
  double fraction = 0;  ///< that an earlier run has saved
};

struct Plan {
  Problem problem;  ///< of every orbit, apart from the orbit itself
  std::vector<PlannedOrbit> orbits;
  std::string place;          ///< handed to OpenWork
  double save_interval = 60;  ///< seconds
};

/// Decides which orbit each rank works on. The dearest orbits start first, and an orbit gets
/// helpers only while it threatens to outlast the rest, since each helper repeats its set-up.
class Dispatcher {
 public:
  using OnClosed = std::function<void(const Orbit&, const Closed&, const std::string& text)>;

  Dispatcher(Plan plan, int ranks, Post post, OnClosed on_closed);

  /// The first rank gets the first orbit.
  void start();
  /// Takes Release, Advanced, Closed and RequestStop.
  void receive(const Message& message);
  void stop();

  /// No orbit is open, and none will be.
  [[nodiscard]] bool done() const { return open_.empty() && (stopping_ || waiting_.empty()); }
  /// Every orbit has converged, been flagged or failed.
  [[nodiscard]] bool complete() const { return settled_ == plan_.orbits.size(); }
  /// What the file system first refused.
  [[nodiscard]] const std::optional<std::string>& file_error() const { return file_error_; }

  /// The work not yet done, in the seconds of the plan's estimates.
  [[nodiscard]] double seconds_left() const;
  [[nodiscard]] const Job::Progress& latest_progress() const { return latest_; }

 private:
  /// What an orbit has lately had for a helper, from most to least.
  enum class Supply { needed, speculative, none };

  struct OpenOrbit {
    int index = 0;
    int owner = 0;
    int crew = 1;
    double seconds_left = 0;
    double seconds_least = 0;  ///< assumed to be left, however near the end it claims to be
    Supply supply = Supply::needed;

    [[nodiscard]] double time_left() const;
  };

  void handle(const Release& release);
  void handle(const Advanced& advanced);
  void handle(const Closed& closed, const std::string& text);
  [[nodiscard]] OpenOrbit* find(int index);
  [[nodiscard]] OpenOrbit* neediest(Supply supply);
  [[nodiscard]] bool place(int rank);
  void open_next(int rank);
  void place_idle_ranks();

  Plan plan_;
  int ranks_;
  Post post_;
  OnClosed on_closed_;
  std::vector<int> waiting_;  ///< the dearest is last
  double waiting_seconds_ = 0;
  std::vector<OpenOrbit> open_;
  std::vector<int> idle_;
  std::size_t settled_ = 0;
  bool stopping_ = false;
  std::optional<std::string> file_error_;
  Job::Progress latest_;
};

}  // namespace apsis::parallel
