#include "storage/common.hpp"

#include <algorithm>

#include "apsis/error.hpp"

namespace apsis::stored {

void write_settings(const h5::Group& root, const Settings& settings) {
  const h5::Group group = root.create_group("settings");
  group.set_real("tolerance", settings.tolerance);
  group.set_text("method", name(settings.method));
  group.set_text("solver", name(settings.solver));
  if (settings.lmax) group.set_integer("lmax", *settings.lmax);
  if (settings.puncture_order) group.set_integer("puncture_order", *settings.puncture_order);
  group.set_integer("keep_modes", settings.keep_modes ? 1 : 0);
}

Settings read_settings(const h5::Group& root) {
  const h5::Group group = root.group("settings");
  const auto if_set = [&](const std::string& key) -> std::optional<int> {
    if (!group.has_attribute(key)) return std::nullopt;
    return static_cast<int>(group.integer(key));
  };
  Settings settings;
  settings.tolerance = group.real("tolerance");
  settings.lmax = if_set("lmax");
  settings.puncture_order = if_set("puncture_order");
  settings.keep_modes = group.integer("keep_modes") != 0;
  try {
    settings.method = method_named(group.text("method"));
    settings.solver = solver_named(group.text("solver"));
  } catch (const InputError& error) {
    group.damaged(error.what());
  }
  return settings;
}

void write_orbit(const h5::Group& root, const Orbit& orbit) {
  root.set_real("p", orbit.p);
  root.set_real("e", orbit.e);
  const OrbitConstants geodesic = constants(orbit);
  const h5::Group group = root.create_group("geodesic");
  group.set_real("energy", geodesic.energy);
  group.set_real("angular_momentum", geodesic.angular_momentum);
  group.set_real("radial_period", geodesic.radial_period);
  group.set_real("radial_frequency", geodesic.radial_frequency);
  group.set_real("azimuthal_frequency", geodesic.azimuthal_frequency);
  group.set_real("redshift", geodesic.redshift);
}

Orbit read_orbit(const h5::Group& root) { return {.p = root.real("p"), .e = root.real("e")}; }

std::string join_lines(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += (text.empty() ? "" : "\n") + line;
  return text;
}

std::vector<std::string> split_lines(std::string_view text) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    lines.emplace_back(text.substr(0, length));
    text.remove_prefix(std::min(length + 1, text.size()));
  }
  return lines;
}

std::span<const double> without_final_zeros(std::span<const double> coefficients) {
  std::size_t size = coefficients.size();
  while (size > 0 && coefficients[size - 1] == 0) --size;
  return coefficients.first(size);
}

}  // namespace apsis::stored
