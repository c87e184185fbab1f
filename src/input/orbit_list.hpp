#pragma once

#include <filesystem>
#include <functional>

#include "apsis/orbit.hpp"

namespace apsis::input {

/// Hands each orbit of a CSV file to `take`, in order; docs/run-files.md lists the forms read.
/// Throws InputError with the file and the line, also for an InputError that `take` throws.
void read_orbit_list(const std::filesystem::path& path,
                     const std::function<void(const Orbit&)>& take);

}  // namespace apsis::input
