#include "apsis/files.hpp"
#include "options.hpp"
#include "orbit_command.hpp"
#include "report.hpp"
#include "storage/samples.hpp"

namespace apsis::app {
namespace {

class ForceCommand final : public OrbitCommand {
 public:
  ForceCommand() : OrbitCommand({}, {".json", ".csv"}) {}

  Usage usage() override {
    std::vector<Option> options = problem_options();
    add_source_options(options, problem().settings);
    options.push_back({"--samples", "N", &samples_,
                       "Give the force at chi = 2 pi j / N (default 8; 128 in HDF5 or CSV)"});
    add_json_option(options);
    add_output_options(options, "Also write an HDF5 file with every mode, or a .csv or .json");
    return {.name = "force",
            .summary = "The self-force, redshift and fluxes of one orbit",
            .options = options,
            .example = "mpirun -n 2 apsis force --p 10 --e 0.3 --output orbit.h5"};
  }

 private:
  static constexpr int printed_samples = 8;
  static constexpr int stored_samples = 128;

  void pose_problem() override {
    problem().settings.keep_modes = writes_hdf5();
    if (samples_) require_samples(*samples_);
  }

  [[nodiscard]] std::string summary(const Result& result) const override {
    return force_summary(result.as<ForceResult>(), samples_.value_or(printed_samples));
  }

  [[nodiscard]] std::string json(const Result& result) const override {
    return force_json(result.as<ForceResult>(), samples_.value_or(printed_samples));
  }

  void write_hdf5(const std::filesystem::path& file, const Result& result) const override {
    write_force(file, result.as<ForceResult>(), samples_.value_or(stored_samples));
  }

  [[nodiscard]] std::string csv(const std::filesystem::path& file) const override {
    return exported_csv(file, samples_.value_or(stored_samples));
  }

  std::optional<int> samples_;
};

}  // namespace

std::unique_ptr<Command> force_command() { return std::make_unique<ForceCommand>(); }

}  // namespace apsis::app
