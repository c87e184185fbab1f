#include <fmt/format.h>

#include <cmath>

#include "apsis/error.hpp"
#include "apsis/inspiral.hpp"

namespace apsis {

TimeUnit::TimeUnit(std::string_view name, std::optional<double> solar_masses)
    : name_(name), solar_masses_(solar_masses) {
  // G M_sun / c^3, from the nominal solar mass parameter of IAU 2015 Resolution B3.
  constexpr double c = 299792458;
  constexpr double solar_seconds = 1.3271244e20 / (c * c * c);
  constexpr double julian_year = 365.25 * 86400;

  if (solar_masses && !(*solar_masses >= 1e-30 && *solar_masses <= 1e30)) {
    throw InputError(fmt::format(
        "mass = {} is not allowed: it must be positive, from 1e-30 to 1e30 solar masses",
        *solar_masses));
  }
  if (name == "M") return;
  if (name != "s" && name != "yr") {
    throw InputError(fmt::format("the time unit '{}' is not known: choose M, s or yr", name));
  }
  if (!solar_masses) {
    throw InputError(
        fmt::format("times in {} need the mass of the black hole, in solar masses", name));
  }
  length_ = (name == "s" ? 1 : julian_year) / (solar_seconds * *solar_masses);
}

double TimeUnit::from_M(double t) const {
  // A time that the user gave should come back as it was typed, not one rounding away.
  const double value = t / length_;
  const auto digits = [](double x) { return fmt::formatted_size("{}", x); };
  double best = value;
  for (const double other : {std::nextafter(value, 0.0), std::nextafter(value, 2 * value)}) {
    if (other * length_ == t && digits(other) < digits(best)) best = other;
  }
  return best;
}

}  // namespace apsis
