#pragma once

#include <memory>
#include <span>
#include <string>

#include "command.hpp"

namespace apsis::app {

struct Invocation {
  Command* command = nullptr;  ///< with its options filled; null if the user asked for `text`
  std::string text;            ///< the help or the version
};

/// Throws InputError for a command line that makes no sense.
[[nodiscard]] Invocation parse_command_line(std::span<const char* const> words,
                                            std::span<const std::unique_ptr<Command>> commands);

}  // namespace apsis::app
