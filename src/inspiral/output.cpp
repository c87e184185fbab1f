#include "inspiral/output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>
#include <variant>

#include "apsis/error.hpp"
#include "apsis/version.hpp"
#include "storage/common.hpp"
#include "storage/hdf5.hpp"
#include "storage/pending_file.hpp"

namespace apsis {
namespace inspiral {
namespace {

constexpr h5::Format inspiral_format{"apsis-inspiral", 1};

struct PointColumn {
  const char* name;
  double InspiralPoint::*member;
  const char* description;

  [[nodiscard]] double value(const InspiralPoint& point, const TimeUnit& unit) const {
    return member == &InspiralPoint::t ? unit.from_M(point.t) : point.*member;
  }
};

constexpr std::array<PointColumn, 12> point_columns{{
    {"t", &InspiralPoint::t, "time, in the unit named by time_unit"},
    {"p", &InspiralPoint::p, "osculating semi-latus rectum, in M"},
    {"e", &InspiralPoint::e, "osculating eccentricity"},
    {"chi", &InspiralPoint::chi, "anomaly in r = p / (1 + e cos chi), not reduced"},
    {"phi", &InspiralPoint::phi, "azimuth, not reduced"},
    {"r", &InspiralPoint::r, "Schwarzschild radius, in M"},
    {"q_r", &InspiralPoint::q_r, "radial angle variable"},
    {"q_phi", &InspiralPoint::q_phi, "azimuthal angle variable"},
    {"p_error", &InspiralPoint::p_error, "estimated error of p, given the force"},
    {"e_error", &InspiralPoint::e_error, "estimated error of e, given the force"},
    {"chi_error", &InspiralPoint::chi_error, "estimated error of chi, given the force"},
    {"phi_error", &InspiralPoint::phi_error, "estimated error of phi, given the force"},
}};

using Fact = std::pair<std::string, std::variant<double, std::int64_t, std::string>>;

/// The attributes of an HDF5 file, and the comments of a CSV file.
std::vector<Fact> facts(const Inspiral& inspiral, const TimeUnit& unit) {
  std::vector<Fact> all{{"method", std::string(name(inspiral.method))},
                        {"force", inspiral.force},
                        {"mass_ratio", inspiral.mass_ratio},
                        {"p0", inspiral.start.orbit.p},
                        {"e0", inspiral.start.orbit.e},
                        {"chi0", inspiral.start.chi},
                        {"phi0", inspiral.start.phi},
                        {"tolerance", inspiral.settings.tolerance},
                        {"margin", inspiral.settings.margin},
                        {"observer_time", std::int64_t{inspiral.settings.observer_time}},
                        {"time_unit", unit.name()},
                        {"stop", std::string(name(inspiral.stop))},
                        {"end_time", unit.from_M(inspiral.end.t)},
                        {"converged", std::int64_t{inspiral.converged}},
                        {"force_error", inspiral.force_error}};
  if (unit.solar_masses()) all.emplace_back("solar_masses", *unit.solar_masses());
  all.emplace_back("notes", stored::join_lines(inspiral.notes));
  return all;
}

void save_csv(const Inspiral& inspiral, const std::filesystem::path& path, const TimeUnit& unit) {
  PendingFile file(path);
  file.append(fmt::format("# format: {}\n# format_version: {}\n# code_version: {}\n",
                          inspiral_format.name, inspiral_format.version, version()));
  for (const auto& [key, value] : facts(inspiral, unit)) {
    // Each line of a text gets its own comment, so that none can be taken for data.
    const std::string text = std::visit([](const auto& x) { return fmt::format("{}", x); }, value);
    for (std::size_t begin = 0; begin < text.size();) {
      const std::size_t end = std::min(text.find_first_of("\r\n", begin), text.size());
      file.append(fmt::format("# {}: {}\n", key, text.substr(begin, end - begin)));
      begin = end + 1;
    }
  }
  write_csv_rows(inspiral, unit, [&](std::string_view rows) { file.append(rows); });
  file.commit();
}

void save_hdf5(const Inspiral& inspiral, const std::filesystem::path& path, const TimeUnit& unit) {
  const h5::NewFile file(path, inspiral_format);
  for (const auto& [key, value] : facts(inspiral, unit)) {
    if (const auto* real = std::get_if<double>(&value)) file.set_real(key, *real);
    if (const auto* flag = std::get_if<std::int64_t>(&value)) file.set_integer(key, *flag);
    if (const auto* text = std::get_if<std::string>(&value)) file.set_text(key, *text);
  }
  std::vector<double> values(inspiral.points.size());
  for (const PointColumn& column : point_columns) {
    std::ranges::transform(inspiral.points, values.begin(),
                           [&](const InspiralPoint& point) { return column.value(point, unit); });
    file.write<double>(column.name, values, column.description);
  }
  file.commit();
}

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

void write_csv_rows(const Inspiral& inspiral, const TimeUnit& unit,
                    const std::function<void(std::string_view)>& write) {
  std::string block;
  for (const PointColumn& column : point_columns) (block += column.name) += ',';
  block.back() = '\n';
  for (const InspiralPoint& point : inspiral.points) {
    for (const PointColumn& column : point_columns) {
      if (std::string_view(column.name).ends_with("_error")) {
        fmt::format_to(std::back_inserter(block), "{:.1e},", column.value(point, unit));
      } else {
        fmt::format_to(std::back_inserter(block), "{},", column.value(point, unit));
      }
    }
    block.back() = '\n';
    if (block.size() > (1U << 16)) write(std::exchange(block, {}));
  }
  write(block);
}

}  // namespace inspiral

void save(const Inspiral& inspiral, const std::filesystem::path& path, const TimeUnit& unit) {
  inspiral::require_known_format(path);
  if (inspiral::lower_extension(path) == ".csv") {
    inspiral::save_csv(inspiral, path, unit);
  } else {
    inspiral::save_hdf5(inspiral, path, unit);
  }
}

}  // namespace apsis
