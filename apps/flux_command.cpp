#include <stdexcept>

#include "command.hpp"

namespace apsis::app {
namespace {

class FluxCommand final : public Command {
 public:
  Usage usage() override {
    return {.name = "flux", .summary = "Not written yet", .options = {}, .example = "apsis flux"};
  }

  ExitCode run() override { throw std::runtime_error("flux is not written yet"); }
};

}  // namespace

std::unique_ptr<Command> flux_command() { return std::make_unique<FluxCommand>(); }

}  // namespace apsis::app
