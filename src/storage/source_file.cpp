// The files of the second-order sources and of the second-order field in docs/formats.md.

#include <algorithm>

#include "apsis/error.hpp"
#include "apsis/files.hpp"
#include "storage/common.hpp"

namespace apsis {
namespace {

constexpr h5::Format source_format{"apsis-sources", 1};
constexpr h5::Format second_order_field_format{"apsis-second-order-field", 1};

constexpr std::string_view equation_conventions =
    "The metric is g + eps h1 + eps^2 h2 in Lorenz gauge, with eps = mu / M, for the geodesic "
    "r = p / (1 + e cos chi) with q_r = q_phi = phi = 0 at periapsis. A mode is the coefficient of "
    "exp(-i (m q_phi + k q_r)) on slices of constant t - K(r), K = r + 2 ln(r/2) - 2 ln f, "
    "f = 1 - 2/r. With E_i = d2/dr*2 - d2/dt2 + ... the radial operator of the Barack-Lousto-Sago "
    "field h_i (not trace-reversed), the mode u of h2 obeys (r^2 / 2f) exp(-i omega K) "
    "E_i[exp(i omega K) u] = quadratic_i - slow_time_i. Errors are absolute, of any of the ten. "
    "The mode (l, -m, -k) is (-1)^m times the conjugate.";

using ModeRows = decltype(SourceMode::quadratic);
constexpr std::size_t mode_row_size = std::tuple_size_v<ModeRows::value_type>;

/// Ten fields at each radius, with an error.
template <class Mode>
struct ModeProfile {
  const char* name;
  ModeRows Mode::*rows;
  std::vector<double> Mode::*error;
  const char* description;
};

constexpr std::array<ModeProfile<SourceMode>, 2> source_profiles{
    {{"quadratic", &SourceMode::quadratic, &SourceMode::quadratic_error, "2 G(2)[h1, h1]"},
     {"slow_time", &SourceMode::slow_time, &SourceMode::slow_time_error, "E(1)[h1]"}}};
constexpr std::array<ModeProfile<SecondOrderFieldMode>, 2> second_order_profiles{
    {{"value", &SecondOrderFieldMode::value, &SecondOrderFieldMode::value_error, "u_i of h2"},
     {"derivative", &SecondOrderFieldMode::derivative, &SecondOrderFieldMode::derivative_error,
      "du_i/dr along the slice"}}};

template <class Mode>
constexpr std::array<stored::Member<Mode, int>, 3> mode_labels{
    {{"l", &Mode::l}, {"m", &Mode::m}, {"k", &Mode::k}}};
constexpr std::array<stored::Member<SourceRequest, std::vector<int>>, 3> chosen_numbers{
    {{"chosen_l", &SourceRequest::l, "the l asked for"},
     {"chosen_m", &SourceRequest::m, "the m asked for; empty for all"},
     {"chosen_k", &SourceRequest::k, "the k asked for"}}};

void write_integers(const h5::Group& group, const std::string& name, const std::vector<int>& values,
                    std::string_view description) {
  group.write<std::int64_t>(name, std::vector<std::int64_t>(values.begin(), values.end()),
                            description);
}

std::vector<int> narrowed(const std::vector<std::int64_t>& values) {
  return {values.begin(), values.end()};
}

void require_by_radius(const SourceRequest& request, std::initializer_list<std::size_t> sizes) {
  for (const std::size_t size : sizes) {
    if (size == request.radii.size()) continue;
    throw InputError("a second-order result needs its values and errors at every radius");
  }
}

/// What the two files have in common.
template <class Whole, class Mode>
void write_profiles(const h5::Group& file, const Whole& result,
                    const std::array<ModeProfile<Mode>, 2>& both) {
  require_by_radius(result.request, {result.relative_error.size()});
  file.set_text("conventions", equation_conventions);
  stored::write_orbit(file, result.orbit);
  stored::write_settings(file, result.settings);
  file.set_integer("converged", result.converged ? 1 : 0);
  file.set_text("notes", stored::join_lines(result.notes));
  file.set_real("dp_dt", result.dp_dt);
  file.set_real("de_dt", result.de_dt);
  for (const auto& [name, list, description] : chosen_numbers) {
    write_integers(file, name, result.request.*list, description);
  }
  file.write("r", result.request.radii, "Schwarzschild radii");
  file.write("relative_error", result.relative_error, "what the tolerance judges, by radius");
  for (const auto& number : mode_labels<Mode>) {
    std::vector<int> column;
    for (const Mode& mode : result.modes) column.push_back(mode.*number.member);
    write_integers(file, number.name, column, "by mode");
  }
  std::vector<double> omega;
  for (const Mode& mode : result.modes) omega.push_back(mode.omega);
  file.write("omega", omega, "m Omega_phi + k Omega_r, by mode");

  const std::size_t radii = result.request.radii.size();
  for (const auto& [name, rows, error, description] : both) {
    std::vector<std::complex<double>> values;
    std::vector<double> errors;
    for (const Mode& mode : result.modes) {
      require_by_radius(result.request, {(mode.*rows).size(), (mode.*error).size()});
      for (const auto& row : mode.*rows) std::ranges::copy(row, std::back_inserter(values));
      std::ranges::copy(mode.*error, std::back_inserter(errors));
    }
    file.write<std::complex<double>>(name, values,
                                     std::string(description) + ", by [mode, radius, i - 1]",
                                     {omega.size(), radii, mode_row_size});
    file.write(std::string(name) + "_error", errors, "its error, by [mode, radius]",
               {omega.size(), radii});
  }
}

template <class Whole, class Mode>
Whole read_profiles(const h5::Group& root, const std::array<ModeProfile<Mode>, 2>& both) {
  Whole result;
  result.orbit = stored::read_orbit(root);
  result.settings = stored::read_settings(root);
  result.converged = root.integer("converged") != 0;
  result.notes = stored::split_lines(root.text("notes"));
  result.dp_dt = root.real("dp_dt");
  result.de_dt = root.real("de_dt");
  for (const auto& list : chosen_numbers) {
    result.request.*list.member = narrowed(root.dataset(list.name).read<std::int64_t>());
  }
  result.request.radii = root.dataset("r").read();
  const std::size_t radii = result.request.radii.size();
  result.relative_error = stored::read_shaped(root, "relative_error", {radii});
  for (const double omega : root.dataset("omega").read()) result.modes.emplace_back().omega = omega;
  const std::size_t modes = result.modes.size();
  for (const auto& number : mode_labels<Mode>) {
    const std::vector<int> column =
        narrowed(stored::read_shaped<std::int64_t>(root, number.name, {modes}));
    for (std::size_t n = 0; n < modes; ++n) result.modes[n].*number.member = column[n];
  }
  for (const auto& [name, rows, error, description] : both) {
    const auto values =
        stored::read_shaped<std::complex<double>>(root, name, {modes, radii, mode_row_size});
    const auto errors = stored::read_shaped(root, std::string(name) + "_error", {modes, radii});
    for (std::size_t n = 0; n < errors.size(); ++n) {
      Mode& mode = result.modes[n / radii];
      std::copy_n(&values[n * mode_row_size], mode_row_size, (mode.*rows).emplace_back().begin());
      (mode.*error).push_back(errors[n]);
    }
  }
  return result;
}

}  // namespace

void write_sources(const std::filesystem::path& path, const SourceResult& result) {
  require_by_radius(result.request, {result.first_order_lmax.size()});
  const h5::NewFile file(path, source_format);
  write_profiles(file, result, source_profiles);
  write_integers(file, "first_order_lmax", result.first_order_lmax, "the last l of h1, by radius");
  file.commit();
}

SourceResult read_sources(const std::filesystem::path& path) {
  const h5::Group root = h5::open(path, source_format);
  auto result = read_profiles<SourceResult>(root, source_profiles);
  result.first_order_lmax = narrowed(
      stored::read_shaped<std::int64_t>(root, "first_order_lmax", {result.request.radii.size()}));
  return result;
}

void write_second_order_field(const std::filesystem::path& path,
                              const SecondOrderFieldResult& result) {
  require_by_radius(result.request, {result.gauge_residual.size()});
  const h5::NewFile file(path, second_order_field_format);
  write_profiles(file, result, second_order_profiles);
  file.write("gauge_residual", result.gauge_residual,
             "Z(0)[h2] + Z(1)[h1] over Z(1)[h1], by radius");
  file.commit();
}

SecondOrderFieldResult read_second_order_field(const std::filesystem::path& path) {
  const h5::Group root = h5::open(path, second_order_field_format);
  auto result = read_profiles<SecondOrderFieldResult>(root, second_order_profiles);
  result.gauge_residual =
      stored::read_shaped(root, "gauge_residual", {result.request.radii.size()});
  return result;
}

}  // namespace apsis
