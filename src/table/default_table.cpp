#include <dlfcn.h>
#include <fmt/format.h>

#include <cstdlib>
#include <mutex>
#include <optional>
#include <tuple>

#include "apsis/error.hpp"
#include "apsis/table.hpp"
#include "table/table_file.hpp"

namespace apsis {
namespace {

/// The shared library that holds this code, or else the program.
std::filesystem::path own_binary() {
  static const char marker = 0;
  Dl_info found{};
  const bool shared = ::dladdr(&marker, &found) != 0 && found.dli_fname != nullptr &&
                      std::string_view(found.dli_fname).find(".so") != std::string_view::npos;
  std::error_code ignored;
  return std::filesystem::canonical(shared ? found.dli_fname : "/proc/self/exe", ignored);
}

/// Empty if the variable is not set.
std::filesystem::path named_table() {
  const char* const named = std::getenv("APSIS_TABLE");
  if (named == nullptr || *named == '\0') return {};
  std::error_code ignored;
  if (std::filesystem::exists(named, ignored)) return named;
  throw FileError(fmt::format("APSIS_TABLE names {}, which does not exist", named));
}

std::filesystem::path installed_table() {
  constexpr std::string_view installed = "share/apsis/default-table.h5";
  const std::filesystem::path binary = own_binary();
  std::error_code ignored;
  for (std::filesystem::path folder = binary; folder.has_relative_path();) {
    folder = folder.parent_path();
    if (std::filesystem::exists(folder / installed, ignored)) return folder / installed;
  }
  throw FileError(fmt::format(
      "the default table is missing: no folder above {} holds {}; set APSIS_TABLE to a table",
      binary.string(), installed));
}

}  // namespace

std::filesystem::path default_table_path() {
  const std::filesystem::path named = named_table();
  return named.empty() ? installed_table() : named;
}

std::vector<std::filesystem::path> default_table_paths() {
  if (const std::filesystem::path named = named_table(); !named.empty()) return {named};
  std::vector paths{installed_table()};
  std::error_code ignored;
  for (const char* name : {"waves-table.h5", "second-order-table.h5"}) {
    const std::filesystem::path path = paths.front().parent_path() / name;
    if (std::filesystem::exists(path, ignored)) paths.push_back(path);
  }
  return paths;
}

Table default_table() {
  using Stamp = std::tuple<std::filesystem::path, std::uintmax_t, std::filesystem::file_time_type>;
  static std::mutex mutex;
  static std::vector<Stamp> kept_stamps;
  static std::optional<Table> kept;

  const std::vector<std::filesystem::path> paths = default_table_paths();
  std::vector<Stamp> stamps;
  for (const std::filesystem::path& path : paths) {
    const std::filesystem::path file = std::filesystem::absolute(table_in(path));
    std::error_code ignored;
    stamps.emplace_back(file, std::filesystem::file_size(file, ignored),
                        std::filesystem::last_write_time(file, ignored));
  }
  const std::scoped_lock lock(mutex);
  if (!kept || stamps != kept_stamps) {
    kept = Table::combined(paths);
    kept_stamps = std::move(stamps);
  }
  return *kept;
}

Table table_or_default(std::span<const std::filesystem::path> paths) {
  return paths.empty() ? default_table() : Table::combined(paths);
}

}  // namespace apsis
