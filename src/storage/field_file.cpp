// The two field files of docs/formats.md.

#include <fmt/format.h>

#include <algorithm>

#include "apsis/error.hpp"
#include "apsis/files.hpp"
#include "storage/common.hpp"

namespace apsis {
namespace {

std::string conventions_with(std::string_view more) {
  return fmt::format(
      "The Barack-Lousto-Sago fields h_1..h_10 of the first-order Lorenz-gauge metric perturbation "
      "(not trace-reversed) of a mass mu = 1 on the geodesic r = p / (1 + e cos chi), with "
      "t = phi = chi = 0 at periapsis. Slices have constant t, or if hyperboloidal constant "
      "t - K(r), K = r + 2 ln(r/2) - 2 ln(1 - 2/r). The error is absolute, of any value and of r "
      "times any derivative in r. {}",
      more);
}

constexpr std::string_view radii_description = "Schwarzschild radii; inf is null infinity";

using Rows = decltype(FieldProfile::value);
constexpr std::size_t fields_per_row = std::tuple_size_v<Rows::value_type>;

constexpr std::array<stored::Member<FieldResult, FieldProfile>, 3> profiles{
    {{"retarded", &FieldResult::retarded, "the retarded field"},
     {"puncture", &FieldResult::puncture, "the puncture"},
     {"residual", &FieldResult::residual, "the retarded field less the puncture"}}};

constexpr std::array<stored::Member<MultipoleField, Rows>, 3> whole_field_rows{
    {{"retarded", &MultipoleField::value, "the retarded field"},
     {"retarded_time_derivative", &MultipoleField::time_derivative, "its d/dt at fixed r"},
     {"retarded_derivative", &MultipoleField::derivative, "its d/dr along the slice"}}};

/// The rows fill `shape`, which is [radius] or [time, radius].
void write_rows(const h5::Group& group, const std::string& name, const Rows& rows,
                std::string_view what, h5::Shape shape) {
  std::vector<std::complex<double>> values;
  for (const auto& row : rows) std::ranges::copy(row, std::back_inserter(values));
  const std::string description =
      fmt::format("{}: [{}radius, i - 1] is of h_i", what, shape.size() > 1 ? "time, " : "");
  shape.push_back(fields_per_row);
  group.write<std::complex<double>>(name, values, description, shape);
}

Rows read_rows(const h5::Group& group, const std::string& name, h5::Shape shape) {
  shape.push_back(fields_per_row);
  const auto values = stored::read_shaped<std::complex<double>>(group, name, shape);
  Rows rows(values.size() / fields_per_row);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::copy_n(&values[i * fields_per_row], fields_per_row, rows[i].begin());
  }
  return rows;
}

void write_mode(const h5::Group& group, const FieldResult& mode) {
  group.set_integer("l", mode.request.l);
  group.set_integer("m", mode.request.m);
  if (mode.request.k) {
    group.set_integer("k", *mode.request.k);
    group.set_real("omega", mode.omega);
  }
  if (mode.request.time) group.set_real("time", *mode.request.time);
  group.set_integer("hyperboloidal", mode.request.hyperboloidal ? 1 : 0);
  group.set_integer("puncture_order", mode.puncture_order);
  group.set_real("error", mode.error);
  group.set_integer("converged", mode.converged ? 1 : 0);
  group.write("r", mode.request.radii, radii_description);
  group.write("worldtube", mode.worldtube, "the inner and the outer radius");
  for (const auto& profile : profiles) {
    const auto& [value, derivative] = mode.*profile.member;
    write_rows(group, profile.name, value, profile.description, {value.size()});
    write_rows(group, fmt::format("{}_derivative", profile.name), derivative,
               fmt::format("d/dr along the slice of {}", profile.description), {derivative.size()});
  }
}

FieldResult read_mode(const h5::Group& group) {
  FieldResult mode;
  mode.request.l = static_cast<int>(group.integer("l"));
  mode.request.m = static_cast<int>(group.integer("m"));
  if (group.has_attribute("k")) {
    mode.request.k = static_cast<int>(group.integer("k"));
    mode.omega = group.real("omega");
  }
  if (group.has_attribute("time")) mode.request.time = group.real("time");
  mode.request.hyperboloidal = group.integer("hyperboloidal") != 0;
  mode.puncture_order = static_cast<int>(group.integer("puncture_order"));
  mode.error = group.real("error");
  mode.converged = group.integer("converged") != 0;
  mode.request.radii = group.dataset("r").read();
  std::ranges::copy(stored::read_shaped(group, "worldtube", {2}), mode.worldtube.begin());
  const std::size_t radii = mode.request.radii.size();
  for (const auto& profile : profiles) {
    (mode.*profile.member).value = read_rows(group, profile.name, {radii});
    (mode.*profile.member).derivative =
        read_rows(group, fmt::format("{}_derivative", profile.name), {radii});
  }
  return mode;
}

}  // namespace

void write_fields(const std::filesystem::path& path, std::span<const FieldResult> modes) {
  const auto like_the_first = [&](const FieldResult& mode) {
    return mode.orbit == modes.front().orbit && mode.settings == modes.front().settings;
  };
  if (modes.empty() || !std::ranges::all_of(modes, like_the_first)) {
    throw InputError("a field file needs at least one mode, and all of one orbit and settings");
  }
  const h5::NewFile file(path, stored::field_format);
  file.set_text(
      "conventions",
      conventions_with(
          "A mode with the attribute k is the coefficient of exp(-i omega t); one with the "
          "attribute time is the sum over k. The puncture is zero outside the worldtube."));
  stored::write_orbit(file, modes.front().orbit);
  stored::write_settings(file, modes.front().settings);
  const h5::Group all = file.create_group("modes");
  all.set_integer("count", std::ssize(modes));
  for (std::size_t i = 0; i < modes.size(); ++i) {
    write_mode(all.create_group(std::to_string(i)), modes[i]);
  }
  file.commit();
}

std::vector<FieldResult> read_fields(const std::filesystem::path& path) {
  const h5::Group root = h5::open(path, stored::field_format);
  const Orbit orbit = stored::read_orbit(root);
  const Settings settings = stored::read_settings(root);
  const h5::Group all = root.group("modes");
  std::vector<FieldResult> modes;
  for (std::int64_t i = 0, count = all.integer("count"); i < count; ++i) {
    modes.push_back(read_mode(all.group(std::to_string(i))));
    modes.back().orbit = orbit;
    modes.back().settings = settings;
  }
  return modes;
}

void write_whole_field(const std::filesystem::path& path, const WholeFieldResult& result) {
  const WholeFieldRequest& request = result.request;
  const h5::Shape shape{request.times.size(), request.radii.size()};
  const h5::NewFile file(path, stored::whole_field_format);
  file.set_text(
      "conventions",
      conventions_with("The modes with m < 0 follow from h(l, -m) = (-1)^m conj(h(l, m))."));
  stored::write_orbit(file, result.orbit);
  stored::write_settings(file, result.settings);
  file.set_integer("lmin", request.lmin);
  file.set_integer("lmax", request.lmax);
  file.set_integer("hyperboloidal", request.hyperboloidal ? 1 : 0);
  file.set_integer("converged", result.converged ? 1 : 0);
  file.write("time", request.times, "t, or if hyperboloidal t - K(r)");
  file.write("r", request.radii, radii_description);
  file.write<std::int64_t>("chosen_m",
                           std::vector<std::int64_t>(request.m.begin(), request.m.end()),
                           "the m asked for; empty for all");
  const h5::Group all = file.create_group("modes");
  all.set_integer("count", std::ssize(result.modes));
  for (std::size_t i = 0; i < result.modes.size(); ++i) {
    const MultipoleField& mode = result.modes[i];
    const h5::Group group = all.create_group(std::to_string(i));
    group.set_integer("l", mode.l);
    group.set_integer("m", mode.m);
    group.set_real("error", mode.error);
    group.set_integer("converged", mode.converged ? 1 : 0);
    for (const auto& [name, rows, description] : whole_field_rows) {
      if ((mode.*rows).size() != shape[0] * shape[1]) {
        throw InputError("each mode of a whole field needs a row for every time and radius");
      }
      write_rows(group, name, mode.*rows, description, shape);
    }
  }
  file.commit();
}

WholeFieldResult read_whole_field(const std::filesystem::path& path) {
  const h5::Group root = h5::open(path, stored::whole_field_format);
  WholeFieldResult result;
  result.orbit = stored::read_orbit(root);
  result.settings = stored::read_settings(root);
  result.converged = root.integer("converged") != 0;
  WholeFieldRequest& request = result.request;
  request.lmin = static_cast<int>(root.integer("lmin"));
  request.lmax = static_cast<int>(root.integer("lmax"));
  request.hyperboloidal = root.integer("hyperboloidal") != 0;
  request.times = root.dataset("time").read();
  request.radii = root.dataset("r").read();
  for (const auto m : root.dataset("chosen_m").read<std::int64_t>())
    request.m.push_back(static_cast<int>(m));
  const h5::Group all = root.group("modes");
  for (std::int64_t i = 0, count = all.integer("count"); i < count; ++i) {
    const h5::Group group = all.group(std::to_string(i));
    MultipoleField& mode = result.modes.emplace_back();
    mode.l = static_cast<int>(group.integer("l"));
    mode.m = static_cast<int>(group.integer("m"));
    mode.error = group.real("error");
    mode.converged = group.integer("converged") != 0;
    for (const auto& rows : whole_field_rows) {
      mode.*rows.member = read_rows(group, rows.name, {request.times.size(), request.radii.size()});
    }
  }
  return result;
}

}  // namespace apsis
