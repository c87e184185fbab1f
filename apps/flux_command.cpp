#include "apsis/files.hpp"
#include "orbit_command.hpp"
#include "report.hpp"

namespace apsis::app {
namespace {

Problem default_flux_problem() {
  Problem problem;
  problem.settings.tolerance = 1e-10;
  problem.kind = Kind::fluxes;
  return problem;
}

class FluxCommand final : public OrbitCommand {
 public:
  FluxCommand() : OrbitCommand(default_flux_problem(), {".json", ".csv"}) {}

  Usage usage() override {
    std::vector<Option> options = problem_options();
    add_json_option(options);
    add_output_options(options, "Also write an HDF5 file with every mode, or a .csv or .json");
    return {.name = "flux",
            .summary = "The fluxes of one orbit, at infinity and the horizon",
            .options = options,
            .example = "apsis flux --p 10 --e 0.3 --json"};
  }

 private:
  void pose_problem() override { problem().settings.keep_modes = writes_hdf5(); }

  [[nodiscard]] std::string summary(const Result& result) const override {
    return flux_summary(result.as<ForceResult>());
  }

  [[nodiscard]] std::string json(const Result& result) const override {
    return flux_json(result.as<ForceResult>());
  }

  void write_hdf5(const std::filesystem::path& file, const Result& result) const override {
    write_flux(file, result.as<ForceResult>());
  }

  [[nodiscard]] std::string csv(const std::filesystem::path& file) const override {
    return exported_csv(file, 1);
  }
};

}  // namespace

std::unique_ptr<Command> flux_command() { return std::make_unique<FluxCommand>(); }

}  // namespace apsis::app
