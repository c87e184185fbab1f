#pragma once

#include <filesystem>
#include <optional>

#include "grid/heartbeat.hpp"
#include "grid/orbit_files.hpp"
#include "parallel/work.hpp"

namespace apsis::grid {

/// The result in an existing file, if it answers just this problem.
[[nodiscard]] std::optional<Result> stored_answer(const std::filesystem::path& output,
                                                  const Problem& problem);

/// For a job that was killed between writing that answer and removing its checkpoint.
void clear_spent_checkpoint(const std::filesystem::path& output, const Problem& problem);

/// One job's hold on the output file of a single orbit. The checkpoint and the lock live in a
/// folder beside it, which goes once it has nothing to keep.
class OutputRun {
 public:
  /// Throws InputError if the file cannot be written, another job is at it, or, without
  /// `overwrite`, if it exists or the checkpoint is of another problem.
  OutputRun(const std::filesystem::path& output, const Problem& problem, bool overwrite,
            const Warn& warn);
  OutputRun(const OutputRun&) = delete;
  OutputRun& operator=(const OutputRun&) = delete;
  ~OutputRun();

  [[nodiscard]] const OrbitFiles& files() const { return files_; }
  [[nodiscard]] Presence& presence() { return *presence_; }
  [[nodiscard]] double saved_fraction() const { return saved_fraction_; }

  using Write = std::function<void(const std::filesystem::path&, Result&&)>;
  /// Once finished, the work has `write` make the file, moves it in place and drops the checkpoint.
  [[nodiscard]] std::unique_ptr<parallel::Work> open_work(Write write) const;

 private:
  class FileWork;
  void finish(const Write& write, Result&& result) const;

  std::filesystem::path output_;
  std::filesystem::path folder_;
  OrbitFiles files_;
  std::optional<LockFile> lock_;
  std::optional<Presence> presence_;
  double saved_fraction_ = 0;
};

}  // namespace apsis::grid
