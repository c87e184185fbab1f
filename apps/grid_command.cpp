#include <stdexcept>

#include "command.hpp"

namespace apsis::app {
namespace {

class GridCommand final : public Command {
 public:
  Usage usage() override {
    return {.name = "grid", .summary = "Not written yet", .options = {}, .example = "apsis grid"};
  }

  ExitCode run() override { throw std::runtime_error("grid is not written yet"); }
};

}  // namespace

std::unique_ptr<Command> grid_command() { return std::make_unique<GridCommand>(); }

}  // namespace apsis::app
