#include <array>
#include <csignal>
#include <cstdio>
#include <exception>

#include "apsis/error.hpp"
#include "command_line.hpp"
#include "job/failure.hpp"
#include "support/lone_mpi.hpp"

namespace apsis::app {
namespace {

ExitCode run(std::span<const char* const> words) {
  const std::array commands{force_command(),  flux_command(),     second_order_command(),
                            field_command(),  grid_command(),     status_command(),
                            export_command(), inspiral_command(), waveform_command()};
  const auto [command, text] = parse_command_line(words, commands);
  const bool first = launch().rank == 0;
  ExitCode code = ExitCode::done;
  if (command == nullptr) {
    if (first) std::fputs(text.c_str(), stdout);
  } else if (first || command->parallel()) {
    code = command->run();
  }
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw FileError("cannot write to standard output");
  }
  return code;
}

ExitCode run_and_report(std::span<const char* const> words) {
  try {
    return run(words);
  } catch (const std::exception& error) {
    if (launch().rank == 0) std::fprintf(stderr, "apsis: %s\n", reason_of(error));
    return dynamic_cast<const InputError*>(&error) != nullptr ? ExitCode::bad_input
                                                              : ExitCode::failed;
  }
}

}  // namespace
}  // namespace apsis::app

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size reads as a full disk
  const auto code = apsis::app::run_and_report({argv, static_cast<std::size_t>(argc)});
  // mpirun kills every rank once one exits with an error, perhaps before the first has said why.
  return apsis::launch().rank == 0 ? static_cast<int>(code) : 0;
}
