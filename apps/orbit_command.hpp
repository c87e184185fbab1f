#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "log.hpp"
#include "parallel_command.hpp"

namespace apsis::grid {
class OutputRun;
}

namespace apsis::app {

/// Computes one orbit on all ranks, with a checkpoint if there is an output file.
class OrbitCommand : public ParallelCommand {
 protected:
  /// An output is HDF5 unless its name has one of the `text_endings`: ".json" or ".csv".
  OrbitCommand(Problem defaults, std::vector<std::string> text_endings)
      : problem_(std::move(defaults)), text_endings_(std::move(text_endings)) {}

  [[nodiscard]] Problem& problem() { return problem_; }
  [[nodiscard]] bool writes_hdf5() const;

  /// The orbit, --tolerance, --solver and --lmax.
  [[nodiscard]] std::vector<Option> problem_options();
  void add_json_option(std::vector<Option>& options);
  /// --output and all that goes with restarts.
  void add_output_options(std::vector<Option>& options, const std::string& help,
                          bool required = false);

 private:
  /// Completes problem() from the options. Throws InputError.
  virtual void pose_problem() {}
  [[nodiscard]] virtual std::string summary(const Result& result) const = 0;
  [[nodiscard]] virtual std::string json(const Result& /*result*/) const { return {}; }
  virtual void write_hdf5(const std::filesystem::path& file, const Result& result) const = 0;
  /// The text of a .csv, given the HDF5 file.
  [[nodiscard]] virtual std::string csv(const std::filesystem::path& /*file*/) const { return {}; }

  void check_options() final;
  std::unique_ptr<parallel::Work> open_work(const Problem& problem, const std::string& place) final;
  ExitCode lead(parallel::Session& session) final;
  [[nodiscard]] bool compute(parallel::Session& session, Log& log, grid::OutputRun* run);
  [[nodiscard]] bool compute_to_file(parallel::Session& session, Log& log);
  void write(const std::filesystem::path& file, const Result& result) const;
  [[nodiscard]] std::string output_ending() const;

  Problem problem_;
  std::vector<std::string> text_endings_;
  bool json_ = false;
  std::string output_;
  bool overwrite_ = false;
  double checkpoint_interval_ = 60;
  /// The first rank owns the one orbit, so these two serve it alone.
  std::function<std::unique_ptr<parallel::Work>()> make_work_;
  std::optional<Result> result_;
};

/// A force or flux file as `apsis export --format csv` prints it.
[[nodiscard]] std::string exported_csv(const std::filesystem::path& file, int samples);

}  // namespace apsis::app
