#include <stdexcept>

#include "command.hpp"

namespace apsis::app {
namespace {

class ExportCommand final : public Command {
 public:
  Usage usage() override {
    return {
        .name = "export", .summary = "Not written yet", .options = {}, .example = "apsis export"};
  }

  ExitCode run() override { throw std::runtime_error("export is not written yet"); }
};

}  // namespace

std::unique_ptr<Command> export_command() { return std::make_unique<ExportCommand>(); }

}  // namespace apsis::app
