#include "input/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "apsis/error.hpp"
#include "input/text.hpp"

namespace apsis::input {
namespace {

double require_number(std::string_view text) {
  const std::optional<double> number = to_number(text);
  if (!number || std::isnan(*number)) {
    throw InputError(fmt::format("{} is not a number", excerpt(text)));
  }
  return *number;
}

void require_at_most(double count, std::size_t most) {
  if (count > static_cast<double>(most)) {
    throw InputError(fmt::format("{:.0f} values are too many: the limit is {}", count, most));
  }
}

}  // namespace

std::optional<double> to_number(std::string_view text) {
  std::string digits(trimmed(text));
  if (digits.starts_with('+') && !digits.starts_with("+-")) digits.erase(0, 1);
  std::ranges::replace_if(
      digits, [](char letter) { return letter == 'd' || letter == 'D'; }, 'e');
  double number = 0;
  const char* const last = digits.data() + digits.size();
  const auto [end, error] = std::from_chars(digits.data(), last, number);
  if (error != std::errc{} || end != last) return std::nullopt;
  return number;
}

int to_whole(std::string_view what, double value) {
  if (value != std::round(value) || std::abs(value) > 1e9) {
    throw InputError(fmt::format("{} = {} must be a whole number, of at most 1e9", what, value));
  }
  return static_cast<int>(value);
}

Spacing spacing_named(std::string_view text) {
  constexpr std::array<std::string_view, 3> names{"linear", "log", "inverse"};
  const auto found = std::ranges::find(names, folded(text));
  if (found == names.end()) {
    throw InputError(
        fmt::format("the spacing {} is unknown: {}", excerpt(text), suggestion(text, names)));
  }
  return static_cast<Spacing>(found - names.begin());
}

std::vector<double> spaced(double from, double to, double count, Spacing spacing,
                           std::size_t most) {
  require_at_most(count, most);
  const int size = to_whole("count", count);
  if (size < (from == to ? 1 : 2)) {
    throw InputError(fmt::format("count = {} is too few to run from {} to {}", size, from, to));
  }
  if (spacing != Spacing::linear && !(from > 0 && to > 0)) {
    throw InputError(fmt::format("this spacing needs ends above 0, not {} and {}", from, to));
  }
  if (spacing != Spacing::inverse && !std::isfinite(to - from)) {
    throw InputError(fmt::format("this spacing needs finite ends, not {} and {}", from, to));
  }
  std::vector<double> values{from};
  for (int j = 1; j + 1 < size; ++j) {
    const double part = static_cast<double>(j) / (size - 1);
    double value = std::lerp(from, to, part);
    if (spacing == Spacing::logarithmic) value = from * std::pow(to / from, part);
    if (spacing == Spacing::inverse) value = 1 / std::lerp(1 / from, 1 / to, part);
    values.push_back(require_number(fmt::format("{:.14g}", value)));
  }
  if (size > 1) values.push_back(to);
  return values;
}

std::vector<double> parse_reals(std::string_view text, std::size_t most) {
  std::vector<double> values;
  for (const std::string_view item : split(text, ',')) {
    const std::vector<std::string_view> parts = split(item, ':');
    const double from = require_number(parts.front());
    if (parts.size() == 1) {
      values.push_back(from);
    } else if (parts.size() == 3 || parts.size() == 4) {
      const double to = require_number(parts[1]);
      const Spacing natural = std::isfinite(to - from) ? Spacing::linear : Spacing::inverse;
      const std::vector<double> range =
          spaced(from, to, require_number(parts[2]),
                 parts.size() == 4 ? spacing_named(parts[3]) : natural, most);
      values.insert(values.end(), range.begin(), range.end());
    } else {
      throw InputError(fmt::format("{} is not a range: write FROM:TO:COUNT", excerpt(item)));
    }
    require_at_most(static_cast<double>(values.size()), most);
  }
  return values;
}

std::vector<int> parse_integers(std::string_view text, std::size_t most) {
  std::vector<int> values;
  for (const std::string_view item : split(text, ',')) {
    const std::vector<std::string_view> ends = split(item, ':');
    const int first = to_whole("the value", require_number(ends.front()));
    const int last = to_whole("the value", require_number(ends.back()));
    if (ends.size() > 2 || last < first) {
      throw InputError(fmt::format("{} is not a range: write FIRST:LAST, rising", excerpt(item)));
    }
    require_at_most(static_cast<double>(values.size()) + last - first + 1, most);
    for (int value = first; value <= last; ++value) values.push_back(value);
  }
  return values;
}

}  // namespace apsis::input
