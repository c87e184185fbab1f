#include "orbit_command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cstdio>

#include "grid/kinds.hpp"
#include "grid/output_run.hpp"
#include "input/duration.hpp"
#include "input/text.hpp"
#include "options.hpp"
#include "parallel/job_work.hpp"
#include "storage/pending_file.hpp"
#include "table/export.hpp"

namespace apsis::app {
namespace {

/// Names that promise something other than HDF5.
constexpr std::array<std::string_view, 12> foreign_endings{".csv",  ".tsv", ".txt", ".json",
                                                           ".toml", ".npy", ".npz", ".pkl",
                                                           ".xlsx", ".png", ".pdf", ".svg"};

class UnsavedWork final : public parallel::JobWork {
 public:
  UnsavedWork(const Problem& problem, std::optional<Result>& result)
      : JobWork(grid::start_job(problem)), result_(&result) {}

 private:
  void keep(Result&& result) override { *result_ = std::move(result); }

  std::optional<Result>* result_;
};

}  // namespace

std::vector<Option> OrbitCommand::problem_options() {
  std::vector<Option> options;
  add_orbit_options(options, problem_.orbit);
  add_solver_options(options, problem_.settings);
  options.push_back(
      {"--lmax", "N", &problem_.settings.lmax, "Sum to this l (default: until the tolerance)"});
  return options;
}

void OrbitCommand::add_json_option(std::vector<Option>& options) {
  options.push_back({"--json", "", &json_, "Print one JSON object instead of the summary"});
}

void OrbitCommand::add_output_options(std::vector<Option>& options, const std::string& help,
                                      bool required) {
  options.push_back(
      {"--output", "FILE.h5", &output_, help + "; the same command resumes it", required});
  options.push_back({"--overwrite", "", &overwrite_, "Replace an output of another problem"});
  options.push_back(
      {"--checkpoint-interval", "TIME",
       [this](const std::string& text) { checkpoint_interval_ = parse_duration("the time", text); },
       "How often --output saves its progress (default 60s)"});
  add_job_options(options);
}

std::string OrbitCommand::output_ending() const {
  return input::folded(std::filesystem::path(output_).extension().string());
}

bool OrbitCommand::writes_hdf5() const {
  return !output_.empty() && std::ranges::count(text_endings_, output_ending()) == 0;
}

void OrbitCommand::check_options() {
  if (writes_hdf5() && std::ranges::count(foreign_endings, output_ending()) > 0) {
    std::vector<std::string> endings{".h5"};
    endings.insert(endings.end(), text_endings_.begin(), text_endings_.end());
    throw InputError(fmt::format("--output {}: this command writes no {} file; use {}", output_,
                                 output_ending(), fmt::join(endings, " or ")));
  }
  pose_problem();
  static_cast<void>(grid::start_job(problem_));  // which refuses a problem outside the limits
}

void OrbitCommand::write(const std::filesystem::path& file, const Result& result) const {
  const bool as_json = output_ending() == ".json";
  if (!as_json) write_hdf5(file, result);
  if (writes_hdf5()) return;
  PendingFile text(file);
  text.append(as_json ? json(result) : csv(file));
  text.commit();
}

std::string exported_csv(const std::filesystem::path& file, int samples) {
  std::string text;
  export_text(file, ExportFormat::csv, samples, [&](std::string_view piece) { text += piece; });
  return text;
}

std::unique_ptr<parallel::Work> OrbitCommand::open_work(const Problem& /*problem*/,
                                                        const std::string& /*place*/) {
  return make_work_();
}

ExitCode OrbitCommand::lead(parallel::Session& session) {
  Log log;
  make_work_ = [this] { return std::make_unique<UnsavedWork>(problem_, result_); };
  if (!(output_.empty() ? compute(session, log, nullptr) : compute_to_file(session, log))) {
    log.line(fmt::format(
        "Stopped by {}. {}", cause_of_stop(),
        output_.empty() ? "Nothing is saved without --output." : "The same command resumes."));
    return ExitCode::stopped;
  }
  std::fputs((json_ ? json(*result_) : summary(*result_)).c_str(), stdout);
  if (result_->converged) return ExitCode::done;
  std::fflush(stdout);
  log.warn(fmt::format("the result misses the tolerance of {}", problem_.settings.tolerance));
  return ExitCode::flagged;
}

bool OrbitCommand::compute_to_file(parallel::Session& session, Log& log) {
  if (!overwrite_) result_ = grid::stored_answer(output_, problem_);
  if (result_) {
    grid::clear_spent_checkpoint(output_, problem_);
    log.line(fmt::format("{} holds this result already; --overwrite computes it again.", output_));
    return true;
  }
  grid::OutputRun run(output_, problem_, overwrite_, log.warner());
  make_work_ = [&] {
    return run.open_work([this](const std::filesystem::path& file, Result&& result) {
      write(file, result_.emplace(std::move(result)));
    });
  };
  if (!compute(session, log, &run)) return false;
  log.line(fmt::format("Wrote {}", output_));
  return true;
}

bool OrbitCommand::compute(parallel::Session& session, Log& log, grid::OutputRun* run) {
  const double saved_fraction = run == nullptr ? 0 : run->saved_fraction();
  log.line(fmt::format(
      "{} of {} to {}, on {}{}", grid::kind_of(problem_).title, grid::describe(problem_.orbit),
      problem_.settings.tolerance, counted(session.ranks(), "rank"),
      saved_fraction > 0 ? fmt::format(", resuming at {:.0f}%", 100 * saved_fraction) : ""));

  const double estimate = grid::estimated_cost(problem_);
  const double work = estimate * (1 - saved_fraction);
  const Pace pace(work, work / session.ranks());
  std::optional<std::string> failure;
  parallel::Supervision supervision{.deadline = deadline()};
  supervision.on_closed = [&](const Orbit&, const parallel::Closed& closed,
                              const std::string& why) {
    if (closed.outcome == parallel::Outcome::failed) failure = why;
  };
  supervision.on_progress = [&](const parallel::Dispatcher& dispatcher) {
    const Job::Progress& progress = dispatcher.latest_progress();
    const double left = pace.seconds_left(dispatcher.seconds_left());
    if (run != nullptr) run->presence().announce(session.ranks(), left);
    if (dispatcher.done() || progress.l < 0) return;
    std::string text = fmt::format("{:3.0f}%  l = {}, {}", 100 * progress.fraction, progress.l,
                                   counted(progress.modes, "mode"));
    // Before this the set-up dominates the pace.
    if (progress.fraction - saved_fraction > 0.15) {
      text += fmt::format(", about {} left", duration_text(left));
    }
    log.progress(text);
  };
  const bool complete = session.execute(
      {problem_, {{problem_.orbit, estimate, saved_fraction}}, {}, checkpoint_interval_},
      std::move(supervision));
  if (failure) throw std::runtime_error("the orbit failed: " + *failure);
  if (complete) log.line(fmt::format("Done in {}", duration_text(parallel::process_seconds())));
  return complete;
}

}  // namespace apsis::app
