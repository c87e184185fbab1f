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
  FluxCommand() : OrbitCommand(default_flux_problem()) {}

  Usage usage() override {
    std::vector<Option> options = problem_options();
    add_output_options(options);
    return {.name = "flux",
            .summary = "The fluxes of one orbit, at infinity and the horizon",
            .options = options,
            .example = "apsis flux --p 10 --e 0.3 --json"};
  }

 private:
  [[nodiscard]] std::string report(const Result& result) const override {
    const auto& fluxes = result.as<ForceResult>();
    return json() ? flux_json(fluxes) : flux_summary(fluxes);
  }

  void write(const std::filesystem::path& file, const Result& result) const override {
    write_flux(file, result.as<ForceResult>());
  }
};

}  // namespace

std::unique_ptr<Command> flux_command() { return std::make_unique<FluxCommand>(); }

}  // namespace apsis::app
