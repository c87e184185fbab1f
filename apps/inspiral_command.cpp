#include <stdexcept>

#include "command.hpp"

namespace apsis::app {
namespace {

class InspiralCommand final : public Command {
 public:
  Usage usage() override {
    return {.name = "inspiral",
            .summary = "Not written yet",
            .options = {},
            .example = "apsis inspiral"};
  }

  ExitCode run() override { throw std::runtime_error("inspiral is not written yet"); }
};

}  // namespace

std::unique_ptr<Command> inspiral_command() { return std::make_unique<InspiralCommand>(); }

}  // namespace apsis::app
