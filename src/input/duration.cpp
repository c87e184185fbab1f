#include "input/duration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "apsis/error.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace apsis {
namespace {

constexpr double no_duration = std::numeric_limits<double>::quiet_NaN();

double unsigned_field(std::string_view text) {
  // Here a d stands for days, and is never Fortran's exponent.
  if (text.find_first_of("dD") != std::string_view::npos) return no_duration;
  const double value = input::to_number(text).value_or(no_duration);
  return std::signbit(value) ? no_duration : value;
}

/// The seconds in a unit, which may be shortened.
double unit_named(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, double>, 4> units{
      {{"seconds", 1}, {"minutes", 60}, {"hours", 3600}, {"days", 86400}}};
  const std::string name = input::folded(text);
  const auto found =
      std::ranges::find_if(units, [&](const auto& each) { return each.first.starts_with(name); });
  return found == units.end() ? no_duration : found->second;
}

/// Numbers that each have a unit, as in "1h 30min".
double from_units(std::string_view text) {
  double seconds = 0;
  while (!text.empty()) {
    const std::size_t unit = text.find_first_of("smhdSMHD");
    if (unit == std::string_view::npos) return no_duration;
    const std::size_t end = std::min(text.find_first_of("0123456789.", unit), text.size());
    seconds += unsigned_field(text.substr(0, unit)) * unit_named(text.substr(unit, end - unit));
    text.remove_prefix(end);
  }
  return seconds;
}

/// With days the fields start at the hours; without, they end at the seconds.
double from_clock(std::string_view text) {
  const std::vector<std::string_view> halves = input::split(text, '-');
  const std::vector<std::string_view> fields = input::split(halves.back(), ':');
  if (halves.size() > 2 || fields.size() > 3) return no_duration;
  const bool with_days = halves.size() == 2;
  double seconds = with_days ? 86400 * unsigned_field(halves.front()) : 0;
  double unit = with_days ? 3600 : std::pow(60.0, fields.size() - 1);
  for (const std::string_view field : fields) {
    seconds += unit * unsigned_field(field);
    unit /= 60;
  }
  return seconds;
}

}  // namespace

double parse_duration(std::string_view what, std::string_view text) {
  double seconds = unsigned_field(text);
  if (std::isnan(seconds)) seconds = from_units(text);
  if (std::isnan(seconds)) seconds = from_clock(text);
  if (!(seconds > 0 && seconds <= 1e9)) {
    throw InputError(fmt::format(
        "{} = {} is not allowed: give a positive time of at most 1e9 s, such as 90s, 15min, 1.5h, "
        "01:30:00 or 2-12:00:00",
        what, input::excerpt(text)));
  }
  return seconds;
}

}  // namespace apsis
