#pragma once

// What a file says about its contents: attributes in HDF5, and "# key: value" comments in CSV.

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <utility>
#include <variant>

#include "storage/hdf5.hpp"

namespace apsis::inspiral {

using Fact = std::pair<std::string, std::variant<std::int64_t, double, std::string>>;

void set_facts(const h5::Node& node, std::span<const Fact> facts);

/// They begin with the format and the code's version, which an HDF5 file is stamped with.
[[nodiscard]] std::string csv_comments(const h5::Format& format, std::span<const Fact> facts);

/// Throws InputError unless the name ends in .csv, .h5 or .hdf5, in either case.
void require_known_format(const std::filesystem::path& path);
[[nodiscard]] bool is_csv(const std::filesystem::path& path);

}  // namespace apsis::inspiral
