#pragma once

// The lines that the summaries of all commands are made of.

#include <string>
#include <string_view>
#include <vector>

#include "apsis/orbit.hpp"

namespace apsis::app {

/// How many digits after the first reach one place past the error.
[[nodiscard]] int decimals(double size, double error);

[[nodiscard]] std::string orbit_lines(const Orbit& orbit);
[[nodiscard]] std::string value_line(std::string_view label, double value, double error);
[[nodiscard]] std::string check_line(std::string_view label, double value);
/// The notes, and whether the tolerance is met.
[[nodiscard]] std::string verdict_lines(const std::vector<std::string>& notes, double tolerance,
                                        bool converged);

}  // namespace apsis::app
