#include "json.hpp"

#include <fmt/format.h>

#include <cmath>

namespace apsis::app {

std::string Json::encoded(double value) {
  // A bare "-0" would be read back as the integer 0.
  return std::isfinite(value) ? fmt::format("{}", value + 0.0) : "null";
}

std::string Json::encoded(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    const auto code = static_cast<unsigned char>(letter);
    quoted += code < 0x20 ? fmt::format("\\u{:04x}", code) : std::string(1, letter);
  }
  return quoted + '"';
}

}  // namespace apsis::app
