#pragma once

#include <functional>
#include <limits>
#include <string>

#include "command.hpp"
#include "parallel/session.hpp"

namespace apsis::app {

/// What the commands that solve for modes share: every rank computes, and the first alone reads,
/// prints and decides.
class ParallelCommand : public Command {
 public:
  [[nodiscard]] bool parallel() const override { return true; }
  ExitCode run() override;

 protected:
  /// --wall-time and --petsc.
  void add_job_options(std::vector<Option>& options);

  [[nodiscard]] double deadline() const { return wall_time_; }
  /// For a run that has stopped early: "SIGTERM" or "the wall time".
  [[nodiscard]] std::string cause_of_stop() const;

 private:
  /// On every rank, before the cost of starting MPI.
  virtual void check_options() {}
  [[nodiscard]] virtual std::unique_ptr<parallel::Work> open_work(const Problem& problem,
                                                                  const std::string& place) = 0;
  [[nodiscard]] virtual ExitCode lead(parallel::Session& session) = 0;

  double wall_time_ = std::numeric_limits<double>::infinity();
  std::string petsc_options_;
};

/// Wall seconds left, from the pace of the present job.
class Pace {
 public:
  /// Both take the work left as the dispatcher estimates it; `guess` is the wall time expected.
  Pace(double work, double guess);
  [[nodiscard]] double seconds_left(double work) const;

 private:
  double start_;
  double work_;
  double guess_;
};

}  // namespace apsis::app
