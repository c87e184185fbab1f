#include <stdexcept>

#include "command.hpp"

namespace apsis::app {
namespace {

class ForceCommand final : public Command {
 public:
  Usage usage() override {
    return {.name = "force", .summary = "Not written yet", .options = {}, .example = "apsis force"};
  }

  ExitCode run() override { throw std::runtime_error("force is not written yet"); }
};

}  // namespace

std::unique_ptr<Command> force_command() { return std::make_unique<ForceCommand>(); }

}  // namespace apsis::app
