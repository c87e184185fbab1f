#pragma once

// A subcommand lists its options as plain data; command_line.cpp alone hands them to CLI11.

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace apsis::app {

/// Commands return these; InputError becomes `bad_input` and any other exception `failed`.
enum class ExitCode {
  done = 0,
  failed = 1,
  bad_input = 2,
  flagged = 3,   ///< finished and saved, but some result misses the tolerance
  stopped = 75,  ///< by wall time or a signal; the same command resumes
};

struct Option {
  /// Reads the user's text itself, and throws InputError if it cannot.
  using Reader = std::function<void(const std::string&)>;
  /// Where the value goes. A bool is a flag; a vector is written with commas. The help shows the
  /// starting value of a number or a string.
  using Target = std::variant<bool*, int*, double*, std::string*, std::optional<int>*,
                              std::optional<double>*, std::vector<double>*, Reader>;

  std::string name;        ///< "--tolerance", or a word such as "DIR" for a positional argument
  std::string value_name;  ///< what the help calls the value, such as "FILE.h5"; may be empty
  Target target;
  std::string help;
  bool required = false;
  std::function<void()> finish = {};  ///< runs once every option is read; may throw InputError
  bool repeatable = false;            ///< its Reader is called for each use
};

struct Usage {
  std::string name;
  std::string summary;
  std::vector<Option> options;
  std::string example;  ///< a whole command line
};

class Command {
 public:
  Command() = default;
  Command(const Command&) = delete;
  Command& operator=(const Command&) = delete;
  virtual ~Command() = default;

  /// The options point into this object, and are filled before `run`.
  [[nodiscard]] virtual Usage usage() = 0;

  /// Under a launcher only the first process runs a command, unless it is parallel.
  [[nodiscard]] virtual bool parallel() const { return false; }

  /// Results go to standard output, progress and messages to standard error.
  [[nodiscard]] virtual ExitCode run() = 0;
};

[[nodiscard]] std::unique_ptr<Command> force_command();
[[nodiscard]] std::unique_ptr<Command> flux_command();
[[nodiscard]] std::unique_ptr<Command> second_order_command();
[[nodiscard]] std::unique_ptr<Command> field_command();
[[nodiscard]] std::unique_ptr<Command> grid_command();
[[nodiscard]] std::unique_ptr<Command> status_command();
[[nodiscard]] std::unique_ptr<Command> export_command();
[[nodiscard]] std::unique_ptr<Command> inspiral_command();
[[nodiscard]] std::unique_ptr<Command> waveform_command();

}  // namespace apsis::app
