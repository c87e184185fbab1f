#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "log.hpp"
#include "parallel_command.hpp"

namespace apsis::app {

/// Computes one orbit on all ranks, with a checkpoint if there is an output file.
class OrbitCommand : public ParallelCommand {
 protected:
  explicit OrbitCommand(Problem defaults) : problem_(std::move(defaults)) {}

  [[nodiscard]] Problem& problem() { return problem_; }
  [[nodiscard]] bool json() const { return json_; }

  /// The orbit, --tolerance, --solver and --lmax.
  [[nodiscard]] std::vector<Option> problem_options();
  /// --json, --output and all that goes with restarts.
  void add_output_options(std::vector<Option>& options);

  void check_options() override;

 private:
  [[nodiscard]] virtual std::string report(const Result& result) const = 0;
  virtual void write(const std::filesystem::path& file, const Result& result) const = 0;

  std::unique_ptr<parallel::Work> open_work(const Problem& problem, const std::string& place) final;
  ExitCode lead(parallel::Session& session) final;
  [[nodiscard]] bool compute(parallel::Session& session, Log& log, double saved_fraction);
  [[nodiscard]] bool compute_to_file(parallel::Session& session, Log& log);

  Problem problem_;
  bool json_ = false;
  std::string output_;
  bool overwrite_ = false;
  double checkpoint_interval_ = 60;
  /// The first rank owns the one orbit, so these two serve it alone.
  std::function<std::unique_ptr<parallel::Work>()> make_work_;
  std::optional<Result> result_;
};

}  // namespace apsis::app
