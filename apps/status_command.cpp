#include <fmt/format.h>

#include <algorithm>

#include "command.hpp"
#include "grid/run_folder.hpp"
#include "log.hpp"
#include "survey_text.hpp"

namespace apsis::app {
namespace {

void print_jobs(const std::vector<grid::Heartbeat>& jobs) {
  if (jobs.empty()) fmt::print("Running    no job\n");
  for (const grid::Heartbeat& job : jobs) {
    const double age = std::max(grid::calendar_seconds() - job.time, 0.0);
    if (job.ranks == 0) {
      fmt::print("Running    a job from {}, which was starting {} ago\n", job.host,
                 duration_text(age));
      continue;
    }
    fmt::print("Running    {} from {}, on {}: about {} left, as of {} ago\n",
               counted(job.ranks, "rank"), job.host, counted(job.count, "orbit"),
               duration_text(job.seconds_left), duration_text(age));
  }
}

std::string table_state(const grid::RunFolder& folder, const grid::Manifest& manifest) {
  if (!exists(folder.table_path())) return "not written yet";
  try {
    return folder.table_path().string() +
           (folder.table_answers(manifest) ? "" : ", from before the run was extended");
  } catch (const FileError& error) {
    return error.what();
  }
}

class StatusCommand final : public Command {
 public:
  Usage usage() override {
    return {.name = "status",
            .summary = "The progress, time left and flagged orbits of a grid",
            .options = {{"DIR", "", &folder_, "The folder of the run", true}},
            .example = "apsis status run"};
  }

  ExitCode run() override {
    Log log;
    const grid::Warn warn = log.warner();
    const grid::RunFolder folder(folder_);
    std::error_code missing;
    if (!exists(folder.manifest_path(), missing)) {
      throw InputError(
          fmt::format("{} is not the folder of a grid: {}", folder_,
                      exists(folder.root(), missing) ? "it has no manifest" : "it does not exist"));
    }
    const std::optional<grid::Manifest> manifest = folder.read_manifest(warn);
    if (!manifest) return ExitCode::failed;

    const grid::Survey survey = folder.survey(manifest->problem, manifest->orbits, warn);
    fmt::print("Run        {}: {}\nOrbits     {}\nSpent      {}\n", folder_,
               goal_text(manifest->problem), progress_text(survey), cost_text(survey.measured));
    if (survey.waiting() > 0) {
      fmt::print("Left       {:.0f}% of the work, about {}\n",
                 100 * survey.estimate_left / survey.estimate, cost_text(survey.seconds_left()));
    }
    print_jobs(folder.running_jobs());
    fmt::print("{}Table      {}\n", flagged_lines(survey), table_state(folder, *manifest));
    return ExitCode::done;
  }

 private:
  std::string folder_;
};

}  // namespace

std::unique_ptr<Command> status_command() { return std::make_unique<StatusCommand>(); }

}  // namespace apsis::app
