// The facts and columns of the two kinds of inspiral.

#include <array>
#include <bit>

#include "inspiral/output.hpp"
#include "inspiral/request.hpp"
#include "inspiral/terms.hpp"
#include "storage/common.hpp"

namespace apsis {
namespace inspiral {
namespace {

template <class Point>
using ColumnsOf = std::array<SheetFormat::Column, sizeof(Point) / sizeof(double)>;

constexpr SheetFormat::Column time_column{"t", "time, in the unit named by time_unit"};
constexpr SheetFormat::Column q_r_column{"q_r", "radial angle variable"};
constexpr SheetFormat::Column q_phi_column{"q_phi", "azimuthal angle variable"};

constexpr ColumnsOf<InspiralPoint> osculating_columns{{
    time_column,
    {"p", "osculating semi-latus rectum, in M"},
    {"e", "osculating eccentricity"},
    {"chi", "anomaly in r = p / (1 + e cos chi), not reduced"},
    {"phi", "azimuth, not reduced"},
    {"r", "Schwarzschild radius, in M"},
    q_r_column,
    q_phi_column,
    {"p_error", "estimated error of p, given the force"},
    {"e_error", "estimated error of e, given the force"},
    {"chi_error", "estimated error of chi, given the force"},
    {"phi_error", "estimated error of phi, given the force"},
}};

constexpr ColumnsOf<MeanPoint> mean_columns{{
    time_column,
    {"p", "mean semi-latus rectum, in M, which is m1 + m2 if expansion is symmetric"},
    {"e", "mean eccentricity"},
    q_r_column,
    q_phi_column,
    {"omega_r", "dq_r/dt, in 1/M"},
    {"omega_phi", "dq_phi/dt, in 1/M"},
    {"p_error", "what the errors of the tables could cost p"},
    {"e_error", "what the errors of the tables could cost e"},
    {"q_r_error", "what the errors of the tables could cost q_r"},
    {"q_phi_error", "what the errors of the tables could cost q_phi"},
}};

constexpr std::array<std::string_view, 2> format_names{"apsis-inspiral", "apsis-complete-inspiral"};
constexpr std::array<SheetFormat, 2> sheet_formats{
    {{format_names[0], osculating_columns, false}, {format_names[1], mean_columns, true}}};

/// Adds to the facts of the request those of how it ended, and the points.
template <class Run>
Sheet finish_sheet(const SheetFormat& format, std::vector<Fact> facts, const Run& run,
                   const TimeUnit& unit) {
  facts.insert(facts.end(), {{"tolerance", run.settings.tolerance},
                             {"margin", run.settings.margin},
                             {"time_unit", unit.name()},
                             {"stop", std::string(name(run.stop))},
                             {"end_time", unit.from_M(run.end.t)},
                             {"converged", std::int64_t{run.converged}}});
  if (unit.solar_masses()) facts.emplace_back("solar_masses", *unit.solar_masses());
  facts.emplace_back("notes", stored::join_lines(run.notes));

  const auto value = [&run, unit](std::size_t row, std::size_t column) {
    using Numbers = std::array<double, sizeof(run.end) / sizeof(double)>;
    return column == 0 ? unit.from_M(run.points[row].t)
                       : std::bit_cast<Numbers>(run.points[row])[column];
  };
  return {&format, std::move(facts), run.points.size(), value};
}

}  // namespace

const SheetFormat& sheet_format(std::string_view name) {
  return sheet_formats.at(
      index_of(name, format_names, "format", "apsis-inspiral or apsis-complete-inspiral"));
}

Sheet sheet_of(const Inspiral& inspiral, const TimeUnit& unit) {
  return finish_sheet(sheet_formats[0],
                      {{"method", std::string(name(inspiral.method))},
                       {"force", inspiral.force},
                       {"force_error", inspiral.force_error},
                       {"mass_ratio", inspiral.mass_ratio},
                       {"p0", inspiral.start.orbit.p},
                       {"e0", inspiral.start.orbit.e},
                       {"chi0", inspiral.start.chi},
                       {"phi0", inspiral.start.phi},
                       {"observer_time", std::int64_t{inspiral.settings.observer_time}}},
                      inspiral, unit);
}

Sheet sheet_of(const CompleteInspiral& inspiral, const TimeUnit& unit) {
  return finish_sheet(sheet_formats[1],
                      {{"method", std::string("complete")},
                       {"terms", std::string(terms_of(inspiral.settings))},
                       {"losses", inspiral.losses},
                       {"mass_ratio", inspiral.binary.mass_ratio},
                       {"expansion", std::string(name(inspiral.binary.expansion))},
                       {"p0", inspiral.start.orbit.p},
                       {"e0", inspiral.start.orbit.e},
                       {"q_r0", inspiral.start.q_r},
                       {"q_phi0", inspiral.start.q_phi}},
                      inspiral, unit);
}

}  // namespace inspiral

void save(const Inspiral& inspiral, const std::filesystem::path& path, const TimeUnit& unit) {
  inspiral::write_sheet(inspiral::sheet_of(inspiral, unit), path);
}

void save(const CompleteInspiral& inspiral, const std::filesystem::path& path,
          const TimeUnit& unit) {
  inspiral::write_sheet(inspiral::sheet_of(inspiral, unit), path);
}

}  // namespace apsis
