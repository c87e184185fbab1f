#pragma once

#include <filesystem>
#include <functional>
#include <string_view>

#include "apsis/inspiral.hpp"

namespace apsis::inspiral {

/// Throws InputError unless `save` knows the format from this name.
void require_known_format(const std::filesystem::path& path);

/// Hands the header row and the points to `write`, in blocks of whole lines.
void write_csv_rows(const Inspiral& inspiral, const TimeUnit& unit,
                    const std::function<void(std::string_view)>& write);

}  // namespace apsis::inspiral
