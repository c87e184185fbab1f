#include <dlfcn.h>
#include <fmt/format.h>

#include <cstdlib>

#include "apsis/error.hpp"
#include "apsis/table.hpp"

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

}  // namespace

std::filesystem::path default_table_path() {
  std::error_code ignored;
  if (const char* named = std::getenv("APSIS_TABLE"); named != nullptr && *named != '\0') {
    if (std::filesystem::exists(named, ignored)) return named;
    throw FileError(fmt::format("APSIS_TABLE names {}, which does not exist", named));
  }
  constexpr std::string_view installed = "share/apsis/default-table.h5";
  const std::filesystem::path binary = own_binary();
  for (std::filesystem::path folder = binary; folder.has_relative_path();) {
    folder = folder.parent_path();
    if (std::filesystem::exists(folder / installed, ignored)) return folder / installed;
  }
  throw FileError(fmt::format(
      "the default table is missing: no folder above {} holds {}; set APSIS_TABLE to a table",
      binary.string(), installed));
}

}  // namespace apsis
