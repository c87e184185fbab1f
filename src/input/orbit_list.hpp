#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "apsis/orbit.hpp"

namespace apsis::input {

/// Hands each orbit of a CSV file to `take`, in order; docs/run-files.md lists the forms read.
/// Returns notes on the rows and columns that it passed over and that might have mattered.
/// Throws InputError with the file and the line, also for an InputError that `take` throws.
std::vector<std::string> read_orbit_list(const std::filesystem::path& path,
                                         const std::function<void(const Orbit&)>& take);

}  // namespace apsis::input
