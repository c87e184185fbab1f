#pragma once

// The run files of docs/run-files.md.

#include <filesystem>
#include <string>
#include <vector>

#include "job/kind.hpp"
#include "table/table_file.hpp"

namespace apsis {

inline constexpr std::size_t most_orbits = 1'000'000;

/// What a table of such jobs holds.
[[nodiscard]] TableParts table_parts(Kind kind, const Settings& settings);

struct RunFile {
  Kind kind = Kind::force;
  TableHeader header;
  std::vector<Orbit> orbits;        ///< in the table's order; distinct, valid, and at least one
  double checkpoint_interval = 60;  ///< seconds
  std::vector<std::string> notes;   ///< what the user should hear, such as a repeated orbit
};

/// Throws InputError, naming the file, the line and the cause, for all that is wrong with it or
/// with the list of orbits that it names, a missing file included.
[[nodiscard]] RunFile read_run_file(const std::filesystem::path& path);

}  // namespace apsis
