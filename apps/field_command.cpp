#include <stdexcept>

#include "command.hpp"

namespace apsis::app {
namespace {

class FieldCommand final : public Command {
 public:
  Usage usage() override {
    return {.name = "field", .summary = "Not written yet", .options = {}, .example = "apsis field"};
  }

  ExitCode run() override { throw std::runtime_error("field is not written yet"); }
};

}  // namespace

std::unique_ptr<Command> field_command() { return std::make_unique<FieldCommand>(); }

}  // namespace apsis::app
