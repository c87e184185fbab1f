#pragma once

#include <string_view>

namespace apsis::parallel {

/// From now on SIGUSR1, SIGTERM and SIGINT only set a flag. A second SIGINT ends the process.
void catch_stop_signals();

/// The name of the signal caught, or nothing.
[[nodiscard]] std::string_view stop_signal();

}  // namespace apsis::parallel
