#pragma once

#include <string_view>

namespace apsis {

/// The seconds in a positive span of time: "90s", "15min", "1.5h" or "2d12h", or Slurm's "MM:SS",
/// "HH:MM:SS", "D-HH", "D-HH:MM" or "D-HH:MM:SS". A bare number is seconds. Throws InputError,
/// calling the value `what`.
[[nodiscard]] double parse_duration(std::string_view what, std::string_view text);

}  // namespace apsis
