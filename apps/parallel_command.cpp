#include "parallel_command.hpp"

#include <algorithm>
#include <cstdio>

#include "grid/kinds.hpp"
#include "input/duration.hpp"
#include "parallel/stop_signals.hpp"
#include "radial/petsc.hpp"
#include "storage/hdf5.hpp"
#include "support/lone_mpi.hpp"

namespace apsis::app {
namespace {

struct Libraries {
  ~Libraries() {
    finalize_petsc();
    parallel::finalize_mpi();
  }
};

/// Slurm's PMI-1 leaves no trace in the environment, so only MPI can tell it from no PMI at all.
/// Some builds of Open MPI then abort, and leave us no chance to name the remedy.
void advise_on_srun() {
  if (!launch().by_srun || launch().alone() || launch().rank != 0) return;
  std::fputs("srun names no PMI for its tasks. If MPI fails to start, use srun --mpi=pmix.\n",
             stderr);
}

}  // namespace

void ParallelCommand::add_job_options(std::vector<Option>& options) {
  options.push_back(
      {"--wall-time", "HH:MM:SS",
       [this](const std::string& text) { wall_time_ = parse_duration("the time", text); },
       "Save and stop after this long, with exit code 75"});
  options.push_back({"--petsc", "\"OPTIONS\"", &petsc_options_,
                     "Options for the spectral solver's PETSc, such as \"-ksp_type gmres\""});
}

std::string ParallelCommand::cause_of_stop() const {
  if (!parallel::stop_signal().empty()) return std::string(parallel::stop_signal());
  return parallel::process_seconds() >= wall_time_ ? "the wall time" : "a signal";
}

ExitCode ParallelCommand::run() {
  check_options();
  parallel::catch_stop_signals();
  set_petsc_options(petsc_options_);
  h5::start();
  advise_on_srun();
  const Libraries finalized_last;
  grid::AnyWorker worker;
  ExitCode code = ExitCode::done;
  parallel::Session::run([this](const Problem& problem,
                                const std::string& place) { return open_work(problem, place); },
                         [&](const parallel::Task& task, const Poll& poll) {
                           return worker.compute(task.problem, task.block, task.input, poll);
                         },
                         [&](parallel::Session& session) { code = lead(session); });
  return code;
}

Pace::Pace(double work, double guess)
    : start_(parallel::process_seconds()), work_(work), guess_(guess) {}

double Pace::seconds_left(double work) const {
  if (work_ <= 0) return 0;
  // The guess counts as the first fiftieth of the work, so that it fades as evidence comes in.
  constexpr double prior = 0.02;
  const double done = std::max(1 - work / work_, 0.0);
  return (parallel::process_seconds() - start_ + prior * guess_) / (done + prior) * work / work_;
}

}  // namespace apsis::app
