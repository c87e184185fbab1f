#include "table/export.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "apsis/error.hpp"
#include "apsis/files.hpp"
#include "storage/common.hpp"
#include "storage/samples.hpp"
#include "table/columns.hpp"
#include "table/few.hpp"
#include "table/table_file.hpp"

namespace apsis {
namespace {

using Write = std::function<void(std::string_view)>;

/// A table, or a file of one orbit read as a table of one row.
class Rows {
 public:
  Rows(const std::filesystem::path& path, bool with_strain) {
    const std::array formats{stored::table_format, stored::force_format, stored::flux_format};
    const std::string format = std::filesystem::is_directory(path)
                                   ? std::string(stored::table_format.name)
                                   : h5::open(path, formats).text("format");
    if (format == stored::table_format.name) {
      header = table_.emplace(path).header();
      return;
    }
    ForceResult result;
    header.parts.force = format == stored::force_format.name;
    if (header.parts.force) {
      result = read_force(path);
    } else {
      static_cast<FluxResult&>(result) = read_flux(path);
    }
    header.settings = result.settings;
    header.parts.amplitudes = with_strain && !result.amplitudes.empty();
    only_ = row_of(result, header.parts);
  }

  [[nodiscard]] bool has(const stored::Column& column) const {
    return table_ ? table_->has_column(column.name) : stored::holds(header.parts, column.part);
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

/// Given a row, hands on its lines of CSV. Given none, hands on one line with the names.
using Lines = std::function<void(const TableRow*, const std::function<void(const Fields&)>&)>;

Lines orbit_lines(const Rows& rows) {
  std::vector<const stored::Column*> columns;
  for (const stored::Column& column : stored::columns()) {
    if (column.exported && rows.has(column)) columns.push_back(&column);
  }
  return [columns](const TableRow* row, const auto& emit) {
    Fields fields;
    for (const stored::Column* column : columns) {
      fields.emplace_back(column->name, row != nullptr ? column->get(*row) : 0);
    }
    fields.emplace_back("converged", row != nullptr && row->result.converged ? 1 : 0);
    emit(fields);
  };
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

Lines force_lines(int samples) {
  return [angles = sample_angles(samples)](const TableRow* row, const auto& emit) {
    if (row == nullptr) return emit(force_fields({}, 0));
    for (const double chi : angles) emit(force_fields(row->result, chi));
  };
}

Fields amplitude_fields(const TableRow& row, const StrainBand& band, int n,
                        std::complex<double> value) {
  return {{"p", row.result.orbit.p},
          {"e", row.result.orbit.e},
          {"l", band.l},
          {"m", band.m},
          {"n", n},
          {"real", value.real()},
          {"imag", value.imag()},
          {"error", row.strain.error},
          {"converged", row.result.converged ? 1 : 0}};
}

/// Down to the cut that the table was stored with.
Lines amplitude_lines(double tolerance) {
  return [tolerance](const TableRow* row, const auto& emit) {
    if (row == nullptr) return emit(amplitude_fields({}, {}, 0, 0));
    std::vector<std::complex<double>> coefficients;
    const std::vector<BandView> series = views_of(row->strain, coefficients);
    const double cut = strain_cut(tolerance) * norm_of(coefficients);
    for (const StrainSpectrum& spectrum :
         SpectrumMaker(row->result.orbit, unseen * cut).spectra(series)) {
      const StrainBand& band = spectrum.band;
      for (int n = band.m > 0 ? band.first : std::max(1, band.first); n <= band.last; ++n) {
        const std::complex<double> value = spectrum.amplitudes[n - band.first];
        if (std::abs(value) > cut) emit(amplitude_fields(*row, band, n, value));
      }
    }
  };
}

template <class Part>
std::string csv_line(const Fields& fields, Part Fields::value_type::*part) {
  std::string line;
  for (const auto& field : fields) line += fmt::format("{},", field.*part);
  line.back() = '\n';
  return line;
}

void write_csv(Rows& rows, const Lines& lines, const Write& write) {
  lines(nullptr,
        [&](const Fields& fields) { write(csv_line(fields, &Fields::value_type::first)); });
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const TableRow row = rows.take(i);
    const ForceResult& result = row.result;
    if (!result.converged) {
      std::string notes = fmt::format("{}", fmt::join(result.notes, "; "));
      std::ranges::replace_if(
          notes, [](unsigned char letter) { return letter < ' '; }, ' ');
      write(fmt::format("# p = {}, e = {} {}: {}\n", result.orbit.p, result.orbit.e,
                        row.failed ? "failed" : "misses its tolerance", notes));
    }
    if (row.failed) continue;
    lines(&row,
          [&](const Fields& fields) { write(csv_line(fields, &Fields::value_type::second)); });
  }
}

/// On FEW's own orbits if the table holds them or can interpolate to them, and else on the table's.
void write_few(Rows& rows, const std::filesystem::path& source, const Write& write) {
  std::map<std::pair<double, double>, Fluxes> held;  // by e, then p: FEW's order
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const TableRow row = rows.take(i);
    if (!row.failed) held[{row.result.orbit.e, row.result.orbit.p}] = row.result.flux;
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
  Rows rows(source, format == ExportFormat::amplitudes);
  const TableParts& parts = rows.header.parts;
  if (format == ExportFormat::few) {
    if (!parts.fluxes) throw InputError(fmt::format("{} holds no fluxes", source.string()));
    write_few(rows, source, write);
  } else if (format == ExportFormat::amplitudes) {
    if (!parts.amplitudes) {
      throw InputError(
          fmt::format("{} holds no amplitudes: a run file asks for them with "
                      "amplitudes = true",
                      source.string()));
    }
    write_csv(rows, amplitude_lines(rows.header.settings.tolerance), write);
  } else {
    const bool by_chi = format == ExportFormat::csv && parts.force;
    write_csv(rows, by_chi ? force_lines(samples) : orbit_lines(rows), write);
  }
  return rows.report;
}

}  // namespace apsis
