#include <stdexcept>

#include "command.hpp"

namespace apsis::app {
namespace {

class StatusCommand final : public Command {
 public:
  Usage usage() override {
    return {
        .name = "status", .summary = "Not written yet", .options = {}, .example = "apsis status"};
  }

  ExitCode run() override { throw std::runtime_error("status is not written yet"); }
};

}  // namespace

std::unique_ptr<Command> status_command() { return std::make_unique<StatusCommand>(); }

}  // namespace apsis::app
