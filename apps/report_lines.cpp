#include "report_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace apsis::app {

int decimals(double size, double error) {
  if (size == 0 || !std::isfinite(size) || std::isnan(error)) return 3;
  const double places = std::floor(std::log10(std::abs(size))) - std::floor(std::log10(error)) + 1;
  return static_cast<int>(std::clamp(places, 3.0, 15.0));
}

std::string value_line(std::string_view label, double value, double error) {
  return fmt::format("  {:<30}{: .{}e} +- {:.1e}\n", label, value, decimals(value, error), error);
}

std::string check_line(std::string_view label, double value) {
  return fmt::format("  {:<30}{: .1e}\n", label, value);
}

std::string orbit_lines(const Orbit& orbit) {
  const OrbitConstants geodesic = constants(orbit);
  return fmt::format(
      "Orbit p = {}, e = {} (G = c = M = mu = 1)\n"
      "  E = {:.12g}, L = {:.12g}, Omega_r = {:.12g}, Omega_phi = {:.12g}\n",
      orbit.p, orbit.e, geodesic.energy, geodesic.angular_momentum, geodesic.radial_frequency,
      geodesic.azimuthal_frequency);
}

std::string verdict_lines(const std::vector<std::string>& notes, double tolerance, bool converged) {
  std::string text = "\n";
  for (const std::string& note : notes) text += fmt::format("Note: {}\n", note);
  return text +
         fmt::format("The tolerance of {} is {}.\n", tolerance, converged ? "met" : "NOT met");
}

}  // namespace apsis::app
