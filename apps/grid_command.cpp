#include <fmt/format.h>

#include "grid/grid_run.hpp"
#include "log.hpp"
#include "parallel_command.hpp"
#include "survey_text.hpp"

namespace apsis::app {
namespace {

std::string bytes_text(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.2f} MB", bytes / 1e6)
                     : fmt::format("{:.2f} GB", bytes / 1e9);
}

std::string closing_text(const Orbit& orbit, const parallel::Closed& closed,
                         const std::string& notes) {
  const std::string where = fmt::format("p = {:<9.7g} e = {:<10.7g}", orbit.p, orbit.e);
  if (closed.outcome == parallel::Outcome::failed) return fmt::format("{}FAILED: {}", where, notes);
  const std::string text = fmt::format("{}l <= {:<2} {:7} modes in {}", where, closed.progress.l,
                                       closed.progress.modes, duration_text(closed.seconds));
  return closed.outcome == parallel::Outcome::flagged ? text + "  FLAGGED: " + notes : text;
}

class GridCommand final : public ParallelCommand {
 public:
  Usage usage() override {
    std::vector<Option> options{
        {"RUN.toml", "", &run_file_, "The run file", true},
        {"--output", "DIR", &output_, "The folder of the run (default: RUN, here)"},
        {"--dry-run", "", &dry_run_, "Check the file and estimate the cost; write nothing"},
        {"--shard", "INDEX/COUNT",
         [this](const std::string& text) { shard_ = grid::Shard::parse(text); },
         "Compute one of COUNT parts, from 0; the last to end writes the table"}};
    add_job_options(options);
    return {.name = "grid",
            .summary = "A table over many orbits; the same command resumes it",
            .options = options,
            .example = "mpirun apsis grid run.toml --output run --wall-time 01:30:00"};
  }

  // A dry run starts no MPI, which a login node may forbid.
  [[nodiscard]] bool parallel() const override { return !dry_run_; }

  ExitCode run() override {
    if (!dry_run_) return ParallelCommand::run();
    print_forecast();
    return ExitCode::done;
  }

 private:
  std::unique_ptr<parallel::Work> open_work(const Problem& problem,
                                            const std::string& place) override {
    return grid::open_grid_work(problem, place);
  }

  ExitCode lead(parallel::Session& session) override {
    Log log(Log::Kind::long_run);
    RunFile run = read_run(log);
    const Problem problem = grid::problem_of(run);
    const grid::RunFolder folder = run_folder();
    grid::GridRun job(std::move(run), folder, shard_, log.warner());
    const grid::Survey before = job.survey();
    log.line(fmt::format("{}{}: {}, on {}; {}", folder.root().string(), shard_text(),
                         goal_text(problem), counted(session.ranks(), "rank"),
                         progress_text(before)));
    if (!compute(session, job, before, log)) return ExitCode::stopped;

    const bool written = job.write_table();
    const grid::Survey after = job.survey();
    fmt::print("Orbits     {}{}\nSpent      {}\n{}", progress_text(after), shard_text(),
               cost_text(after.measured), flagged_lines(after));
    fmt::print("Table      {}\n",
               written ? folder.table_path().string() : "waits for the other shards");
    return after.flagged.empty() ? ExitCode::done : ExitCode::flagged;
  }

  [[nodiscard]] std::string shard_text() const {
    return shard_.count == 1 ? "" : fmt::format(" (shard {}/{})", shard_.index, shard_.count);
  }

  [[nodiscard]] RunFile read_run(Log& log) const {
    RunFile run = read_run_file(run_file_);
    for (const std::string& note : run.notes) log.line("Note: " + note);
    return run;
  }

  [[nodiscard]] grid::RunFolder run_folder() const {
    using std::filesystem::path;
    return grid::RunFolder(output_.empty() ? path(run_file_).stem() : path(output_));
  }

  void print_forecast() const {
    Log log;
    const RunFile run = read_run(log);
    const Problem problem = grid::problem_of(run);
    const grid::RunFolder folder = run_folder();
    const grid::Forecast forecast = grid::forecast(run, folder, shard_, log.warner());
    fmt::print("Run file   {}: {}\nFolder     {}\nOrbits     {}{}\nTo do      {}\nDisk       {}\n",
               run_file_, goal_text(problem), folder.root().string(),
               progress_text(forecast.survey), shard_text(),
               cost_text(forecast.survey.seconds_left()), bytes_text(forecast.bytes));
  }

  bool compute(parallel::Session& session, grid::GridRun& job, const grid::Survey& before,
               Log& log) const {
    const Pace pace(before.estimate_left, before.seconds_left() / session.ranks());
    const std::size_t width = std::to_string(before.orbits).size();
    std::size_t settled = before.finished;
    std::string outlook;

    parallel::Supervision supervision{.deadline = deadline()};
    supervision.on_closed = [&](const Orbit& orbit, const parallel::Closed& closed,
                                const std::string& notes) {
      log.line(fmt::format("{:{}}/{}  {}", ++settled, width, before.orbits,
                           closing_text(orbit, closed, notes)));
    };
    supervision.on_progress = [&](const parallel::Dispatcher& dispatcher) {
      const double work = dispatcher.seconds_left();
      const double left = pace.seconds_left(work);
      outlook =
          fmt::format("{:.0f}% of the work done, about {} left",
                      std::min(100 * (1 - work / before.estimate), 99.0), duration_text(left));
      if (dispatcher.done()) return;
      log.progress(outlook);
      job.presence().announce(session.ranks(), left);
    };

    try {
      if (session.execute(job.plan(before), std::move(supervision))) {
        log.clear_progress();
        return true;
      }
    } catch (const FileError& error) {
      throw FileError(
          fmt::format("{}. What was saved is intact, and the same command resumes", error.what()));
    }
    log.line(
        fmt::format("Stopped by {} with {}. The same command resumes.", cause_of_stop(), outlook));
    return false;
  }

  std::string run_file_;
  std::string output_;
  bool dry_run_ = false;
  grid::Shard shard_;
};

}  // namespace

std::unique_ptr<Command> grid_command() { return std::make_unique<GridCommand>(); }

}  // namespace apsis::app
