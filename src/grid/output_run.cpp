#include "grid/output_run.hpp"

#include "grid/kinds.hpp"
#include "grid/saved_work.hpp"
#include "storage/pending_file.hpp"

namespace apsis::grid {
namespace {

std::filesystem::path writable_place(const std::filesystem::path& output, bool overwrite) {
  require_writable(output, overwrite);
  return past_links(output);
}

std::filesystem::path checkpoint_folder(std::filesystem::path output) {
  return output += ".checkpoint";
}

}  // namespace

std::optional<Result> stored_answer(const std::filesystem::path& output, const Problem& problem) {
  std::error_code unreadable;
  const auto read_answer = kind_of(problem).read_answer;
  if (read_answer == nullptr || !is_regular_file(output, unreadable)) return std::nullopt;
  try {
    return read_answer(output, problem);
  } catch (const FileError&) {
    return std::nullopt;
  }
}

OutputRun::OutputRun(const std::filesystem::path& output, const Problem& problem, bool overwrite,
                     const Warn& warn)
    : output_(writable_place(output, overwrite)),
      folder_(checkpoint_folder(output_)),
      files_(folder_ / "orbit", problem) {
  std::error_code error;
  create_directory(folder_, error);
  if (error) throw InputError(fmt::format("cannot make {}: {}", folder_.string(), error.message()));
  lock_.emplace(folder_ / "lock", LockFile::Access::lock);
  const std::string refusal = fmt::format("another job is at work on {}", output_.string());
  // A job that ended during the wait has taken its folder with it.
  if (!lock_->claim({}) || !exists(folder_)) throw InputError(refusal);
  if (!lock_->effective()) warn(std::string(no_locks_warning));
  presence_.emplace(folder_, Range{}, refusal, warn);
  remove_pending_files(folder_);

  const std::optional<Label> stored = stored_label(files_.blocks_path());
  if (overwrite && stored && stored->problem != problem) files_.remove_unfinished();
  files_.read_blocks([this](const SavedBlock& saved) { saved_fraction_ = saved.fraction; }, warn);
}

OutputRun::~OutputRun() {
  presence_.reset();
  std::error_code harmless;
  if (exists(files_.blocks_path(), harmless)) return;
  remove(folder_ / "lock", harmless);
  lock_.reset();
  remove(folder_, harmless);
}

class OutputRun::FileWork final : public SavedWork {
 public:
  FileWork(const OutputRun& run, Write write)
      : SavedWork(run.files_), run_(&run), write_(std::move(write)) {}

  void record_failure(const std::string& /*reason*/) override { save(); }

 private:
  void keep(Result&& result) override { run_->finish(write_, std::move(result)); }

  const OutputRun* run_;
  Write write_;
};

std::unique_ptr<parallel::Work> OutputRun::open_work(Write write) const {
  return std::make_unique<FileWork>(*this, std::move(write));
}

// The file is made inside the folder, where a resumed job clears away what a killed one left.
void OutputRun::finish(const Write& write, Result&& result) const {
  const std::filesystem::path made = folder_ / "result.h5";
  write(made, std::move(result));
  std::error_code error;
  rename(made, output_, error);
  if (error) {
    throw FileError(
        fmt::format("cannot move {} to {}: {}", made.string(), output_.string(), error.message()));
  }
  files_.remove_unfinished();
}

void clear_spent_checkpoint(const std::filesystem::path& output, const Problem& problem) {
  const std::filesystem::path folder = checkpoint_folder(past_links(output));
  if (!exists(folder)) return;
  const auto label = stored_label(OrbitFiles(folder / "orbit", problem).blocks_path());
  if (label && label->problem != problem) return;
  OutputRun(output, problem, true, keep_quiet).files().remove_unfinished();
}

}  // namespace apsis::grid
