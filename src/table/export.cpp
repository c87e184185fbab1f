#include "table/export.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "apsis/files.hpp"
#include "storage/common.hpp"
#include "storage/samples.hpp"
#include "table/few.hpp"
#include "table/table_file.hpp"

namespace apsis {
namespace {

using Write = std::function<void(std::string_view)>;

/// A table, or a file of one orbit read as a table of one row.
class Rows {
 public:
  explicit Rows(const std::filesystem::path& path) {
    const std::array formats{stored::table_format, stored::force_format, stored::flux_format};
    const std::string format = std::filesystem::is_directory(path)
                                   ? std::string(stored::table_format.name)
                                   : h5::open(path, formats).text("format");
    if (format == stored::table_format.name) {
      header = table_.emplace(path).header();
    } else if (format == stored::force_format.name) {
      only_.result = read_force(path);
    } else {
      static_cast<FluxResult&>(only_.result) = read_flux(path);
      header.fluxes_only = true;
    }
  }

  [[nodiscard]] std::size_t size() const { return table_ ? table_->size() : 1; }

  /// Counts the rows that are flagged or failed.
  [[nodiscard]] TableRow take(std::size_t index) {
    TableRow row = table_ ? table_->row(index) : only_;
    if (!row.result.converged) ++(row.failed ? report.failed : report.flagged);
    return row;
  }

  TableHeader header;
  ExportReport report;

 private:
  std::optional<TableReader> table_;
  TableRow only_;
};

/// The names and values of one line of CSV.
using Fields = std::vector<std::pair<std::string, double>>;

Fields orbit_fields(const ForceResult& result, bool fluxes_only) {
  Fields fields{{"p", result.orbit.p}, {"e", result.orbit.e}};
  for (const auto& flux : stored::fluxes) {
    fields.emplace_back(flux.name, result.flux.*flux.member);
    fields.emplace_back(fmt::format("{}_error", flux.name), result.flux_error.*flux.member);
  }
  if (!fluxes_only) {
    for (const auto& scalar : stored::force_scalars) {
      fields.emplace_back(scalar.name, result.*scalar.member);
    }
  }
  fields.emplace_back("lmax", result.lmax);
  fields.emplace_back("converged", result.converged ? 1 : 0);
  return fields;
}

Fields force_fields(const ForceResult& result, double chi) {
  Fields fields{{"p", result.orbit.p}, {"e", result.orbit.e}, {"chi", chi}};
  for (const auto& column : stored::force_columns) {
    fields.emplace_back(column.name, column.series(result)(chi) + 0.0);  // -0 is 0
  }
  fields.emplace_back("cons_error", result.conservative.error);
  fields.emplace_back("diss_error", result.dissipative.error);
  fields.emplace_back("converged", result.converged ? 1 : 0);
  return fields;
}

template <class Part>
std::string csv_line(const Fields& fields, Part Fields::value_type::*part) {
  std::string line;
  for (const auto& field : fields) line += fmt::format("{},", field.*part);
  line.back() = '\n';
  return line;
}

void write_csv(Rows& rows, bool with_force, int samples, const Write& write) {
  const auto fields = [&](const ForceResult& result, double chi) {
    return with_force ? force_fields(result, chi) : orbit_fields(result, rows.header.fluxes_only);
  };
  const std::vector<double> angles = sample_angles(with_force ? samples : 1);
  write(csv_line(fields({}, 0), &Fields::value_type::first));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto [result, failed] = rows.take(i);
    if (!result.converged) {
      std::string notes = stored::join_lines(result.notes);
      std::ranges::replace_if(
          notes, [](unsigned char letter) { return letter < ' '; }, ' ');
      write(fmt::format("# p = {}, e = {} {}: {}\n", result.orbit.p, result.orbit.e,
                        failed ? "failed" : "misses its tolerance", notes));
    }
    if (failed) continue;
    for (const double chi : angles)
      write(csv_line(fields(result, chi), &Fields::value_type::second));
  }
}

/// On FEW's own orbits if the table holds them or can interpolate to them, and else on the table's.
void write_few(Rows& rows, const std::filesystem::path& source, const Write& write) {
  std::map<std::pair<double, double>, Fluxes> held;  // by e, then p: FEW's order
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto [result, failed] = rows.take(i);
    if (!failed) held[{result.orbit.e, result.orbit.p}] = result.flux;
  }
  const auto write_row = [&](const Orbit& orbit, const Fluxes& flux) {
    const auto [y, e, energy, momentum] = few::row(orbit, flux);
    write(fmt::format("{} {} {} {}\n", y, e, energy, momentum));
  };
  const std::vector<Orbit> wanted = few::orbits();
  const auto is_held = [&](const Orbit& orbit) { return held.contains({orbit.e, orbit.p}); };
  const auto is_inside = [&](const Orbit& orbit) {
    return rows.header.grid && rows.header.grid->domain.contains(orbit);
  };
  if (std::ranges::all_of(wanted, is_held)) {
    for (const Orbit& orbit : wanted) write_row(orbit, held[{orbit.e, orbit.p}]);
  } else if (std::ranges::all_of(wanted, is_inside)) {
    const Table table(source);
    for (const Orbit& orbit : wanted) {
      const InterpolatedFluxes flux = table.fluxes(orbit);
      write_row(orbit, {flux.energy_infinity.value, flux.energy_horizon.value,
                        flux.angular_momentum_infinity.value, flux.angular_momentum_horizon.value});
    }
  } else {
    rows.report.off_few_grid = true;
    for (const auto& [key, flux] : held) write_row({.p = key.second, .e = key.first}, flux);
  }
}

}  // namespace

ExportReport export_text(const std::filesystem::path& source, ExportFormat format, int samples,
                         const Write& write) {
  require_samples(samples);
  Rows rows(source);
  if (format == ExportFormat::few) {
    write_few(rows, source, write);
  } else {
    write_csv(rows, format == ExportFormat::csv && !rows.header.fluxes_only, samples, write);
  }
  return rows.report;
}

}  // namespace apsis
