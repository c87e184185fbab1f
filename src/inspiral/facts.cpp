#include "inspiral/facts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apsis/error.hpp"
#include "apsis/version.hpp"

namespace apsis::inspiral {
namespace {

std::string lower_extension(const std::filesystem::path& path) {
  std::string extension = path.extension();
  for (char& c : extension) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return extension;
}

}  // namespace

void require_known_format(const std::filesystem::path& path) {
  const std::string extension = lower_extension(path);
  if (extension == ".csv" || extension == ".h5" || extension == ".hdf5") return;
  throw InputError(fmt::format("cannot tell the format of {}: end its name in .csv, .h5 or .hdf5",
                               path.string()));
}

bool is_csv(const std::filesystem::path& path) { return lower_extension(path) == ".csv"; }

void set_facts(const h5::Node& node, std::span<const Fact> facts) {
  for (const auto& [key, value] : facts) {
    if (const auto* real = std::get_if<double>(&value)) node.set_real(key, *real);
    if (const auto* flag = std::get_if<std::int64_t>(&value)) node.set_integer(key, *flag);
    if (const auto* text = std::get_if<std::string>(&value)) node.set_text(key, *text);
  }
}

std::string csv_comments(const h5::Format& format, std::span<const Fact> facts) {
  std::string comments = fmt::format("# format: {}\n# format_version: {}\n# code_version: {}\n",
                                     format.name, format.version, version());
  for (const auto& [key, value] : facts) {
    // Each line of a text gets its own comment, so that none can be taken for data.
    const std::string text = std::visit([](const auto& x) { return fmt::format("{}", x); }, value);
    for (std::size_t begin = 0; begin < text.size();) {
      const std::size_t end = std::min(text.find_first_of("\r\n", begin), text.size());
      comments += fmt::format("# {}: {}\n", key, text.substr(begin, end - begin));
      begin = end + 1;
    }
  }
  return comments;
}

}  // namespace apsis::inspiral
