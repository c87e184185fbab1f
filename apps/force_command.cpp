#include "apsis/files.hpp"
#include "options.hpp"
#include "orbit_command.hpp"
#include "report.hpp"
#include "storage/samples.hpp"

namespace apsis::app {
namespace {

class ForceCommand final : public OrbitCommand {
 public:
  ForceCommand() : OrbitCommand({}) {}

  Usage usage() override {
    std::vector<Option> options = problem_options();
    add_source_options(options, problem().settings);
    options.push_back({"--samples", "N", &samples_,
                       "Give the force at chi = 2 pi j / N (default 8; 128 in a file)"});
    add_output_options(options);
    return {.name = "force",
            .summary = "The self-force, redshift and fluxes of one orbit",
            .options = options,
            .example = "mpirun -n 2 apsis force --p 10 --e 0.3 --output orbit.h5"};
  }

 private:
  void check_options() override {
    OrbitCommand::check_options();
    if (samples_) require_samples(*samples_);
  }

  [[nodiscard]] std::string report(const Result& result) const override {
    const int samples = samples_.value_or(8);
    const auto& force = result.as<ForceResult>();
    return json() ? force_json(force, samples) : force_summary(force, samples);
  }

  void write(const std::filesystem::path& file, const Result& result) const override {
    write_force(file, result.as<ForceResult>(), samples_.value_or(128));
  }

  std::optional<int> samples_;
};

}  // namespace

std::unique_ptr<Command> force_command() { return std::make_unique<ForceCommand>(); }

}  // namespace apsis::app
