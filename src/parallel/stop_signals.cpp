#include "parallel/stop_signals.hpp"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace apsis::parallel {
namespace {

// Atomic, since any of MPI's threads may run the handler.
std::atomic<int> caught_signal = 0;

void note_signal(int number) { caught_signal = number; }

}  // namespace

void catch_stop_signals() {
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = note_signal;
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0U));
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, nullptr);
  }
}

std::string_view stop_signal() {
  const int number = caught_signal;
  if (number == 0) return {};
  if (number == SIGINT) return "SIGINT";
  return number == SIGTERM ? "SIGTERM" : "SIGUSR1";
}

}  // namespace apsis::parallel
