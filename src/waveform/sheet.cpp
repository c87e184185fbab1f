#include "waveform/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <iterator>

#include "apsis/error.hpp"
#include "storage/hdf5.hpp"
#include "storage/pending_file.hpp"

namespace apsis::waveform {
namespace {

constexpr h5::Format waveform_format{"apsis-waveform", 1};
constexpr std::array<std::string_view, 4> domain_names{"time", "frequency", "multipoles", "modes"};

using Kind = Field::Kind;
constexpr Field time_axis{"t", Kind::real, "retarded time, in the unit named by time_unit"};
constexpr std::array<Field, 3> time_fields{
    {time_axis, {"h_plus", Kind::real, "h+"}, {"h_cross", Kind::real, "hx"}}};
constexpr std::array<Field, 3> frequency_fields{
    {{"f", Kind::real, "frequency, in cycles per time_unit"},
     {"h_plus", Kind::complex, "the integral of h+ exp(-2 pi i f t) dt"},
     {"h_cross", Kind::complex, "the integral of hx exp(-2 pi i f t) dt"}}};
constexpr std::array<Field, 2> multipole_fields{
    {time_axis, {"h", Kind::by_multipole, "h_lm, with a column for each row of multipoles"}}};
constexpr std::array<Field, 4> mode_fields{
    {time_axis,
     {"q_r", Kind::real, "radial angle variable"},
     {"q_phi", Kind::real, "azimuthal angle variable"},
     {"A", Kind::by_mode, "(mu / D) A_lmn, with a column for each row of modes"}}};

/// A power of two, so that the sums work on the same blocks as they do in memory.
std::size_t rows_at_once(const Sheet& sheet) {
  constexpr std::size_t most_doubles = std::size_t{1} << 21;
  std::size_t rows = std::size_t{1} << 17;
  while (rows > 1 && rows * sheet.width() > most_doubles) rows /= 2;
  return rows;
}

using Arrays = std::vector<std::vector<double>>;

void for_chunks(const Sheet& sheet, const Progress& progress,
                const std::function<void(const Arrays&)>& write) {
  const std::span<const Field> all = fields(sheet.domain);
  const std::size_t most = rows_at_once(sheet);
  Arrays arrays(all.size());
  std::vector<double*> starts(all.size());
  for (std::size_t first = 0; first < sheet.rows; first += most) {
    const std::size_t count = std::min(most, sheet.rows - first);
    for (std::size_t k = 0; k < all.size(); ++k) {
      arrays[k].resize(count * sheet.width(all[k]));
      starts[k] = arrays[k].data();
    }
    sheet.fill(first, count, starts);
    write(arrays);
    if (progress) progress(static_cast<double>(first + count) / static_cast<double>(sheet.rows));
  }
}

void write_labels(const h5::Group& root, const char* name, const std::vector<ModeIndex>& modes,
                  std::size_t columns, std::string_view description) {
  std::vector<std::int64_t> labels;
  for (const auto [l, m, n] : modes) {
    const std::array<std::int64_t, 3> row{l, m, n};
    labels.insert(labels.end(), row.begin(), row.begin() + static_cast<std::ptrdiff_t>(columns));
  }
  root.write<std::int64_t>(name, labels, description, {modes.size(), columns});
}

void save_hdf5(const Sheet& sheet, const std::filesystem::path& path, const Progress& progress) {
  using Number = std::complex<double>;
  const h5::NewFile file(path, waveform_format);
  inspiral::set_facts(file, sheet.facts);
  write_labels(file, "modes", sheet.modes, 3, "l, m and n of each pair of modes that is summed");
  if (sheet.domain == Domain::multipoles) {
    write_labels(file, "multipoles", sheet.multipoles(), 2, "l and m of each column of h");
  }
  const std::span<const Field> all = fields(sheet.domain);
  const std::size_t chunk = std::min(rows_at_once(sheet), sheet.rows);
  std::vector<h5::Dataset> datasets;
  for (const Field& field : all) {
    const h5::Shape row =
        field.kind == Kind::complex ? h5::Shape{} : h5::Shape{sheet.width(field) / 2};
    datasets.push_back(
        field.kind == Kind::real
            ? file.create_growing<double>(field.name, field.description, {}, chunk)
            : file.create_growing<Number>(field.name, field.description, row, chunk));
  }
  for_chunks(sheet, progress, [&](const Arrays& arrays) {
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (all[k].kind == Kind::real) {
        datasets[k].append<double>(arrays[k]);
      } else {
        datasets[k].append<Number>(
            {reinterpret_cast<const Number*>(arrays[k].data()), arrays[k].size() / 2});
      }
    }
  });
  file.commit();
}

void require_disk_space(const Sheet& sheet, const std::filesystem::path& path) {
  const double bytes =
      static_cast<double>(sheet.rows) * static_cast<double>(sheet.width()) *
      (inspiral::is_csv(path) ? 16 : 8);  // a number in CSV takes 20 letters on average
  std::error_code unknown;
  const auto room =
      std::filesystem::space(std::filesystem::absolute(past_links(path)).parent_path(), unknown);
  if (unknown || bytes < static_cast<double>(room.available)) return;
  throw InputError(fmt::format(
      "{} samples need {:.3g} GB, but the disk of {} has {:.3g} GB free: take a shorter time or a "
      "longer step",
      sheet.rows, bytes / 1e9, path.string(), static_cast<double>(room.available) / 1e9));
}

}  // namespace

std::string_view name(Domain domain) { return domain_names.at(static_cast<std::size_t>(domain)); }

Domain domain_named(std::string_view text) {
  const auto* found = std::find(domain_names.begin(), domain_names.end(), text);
  if (found != domain_names.end()) return static_cast<Domain>(found - domain_names.begin());
  throw InputError(fmt::format(
      "the domain \"{}\" is not known: choose time, frequency, multipoles or modes", text));
}

std::span<const Field> fields(Domain domain) {
  const std::array<std::span<const Field>, 4> all{time_fields, frequency_fields, multipole_fields,
                                                  mode_fields};
  return all.at(static_cast<std::size_t>(domain));
}

std::vector<ModeIndex> Sheet::multipoles() const {
  std::vector<ModeIndex> distinct;
  for (const ModeIndex& mode : modes) {
    const ModeIndex multipole{mode.l, mode.m, 0};
    if (distinct.empty() || distinct.back() != multipole) distinct.push_back(multipole);
  }
  return distinct;
}

std::size_t Sheet::width(const Field& field) const {
  if (field.kind == Kind::by_multipole) return 2 * multipoles().size();
  if (field.kind == Kind::by_mode) return 2 * modes.size();
  return field.kind == Kind::complex ? 2 : 1;
}

std::size_t Sheet::width() const {
  std::size_t sum = 0;
  for (const Field& field : fields(domain)) sum += width(field);
  return sum;
}

std::string csv_header(const Sheet& sheet) {
  std::string header;
  const auto add_complex = [&](const std::string& label) {
    header += fmt::format("{0}_re,{0}_im,", label);
  };
  for (const Field& field : fields(sheet.domain)) {
    if (field.kind == Kind::real) (header += field.name) += ',';
    if (field.kind == Kind::complex) add_complex(field.name);
    if (field.kind == Kind::by_multipole) {
      for (const ModeIndex& x : sheet.multipoles())
        add_complex(fmt::format("{}_{}_{}", field.name, x.l, x.m));
    }
    if (field.kind == Kind::by_mode) {
      for (const auto [l, m, n] : sheet.modes)
        add_complex(fmt::format("{}_{}_{}_{}", field.name, l, m, n));
    }
  }
  header.back() = '\n';
  return header;
}

void write_csv_rows(const Sheet& sheet, const std::function<void(std::string_view)>& write,
                    const Progress& progress) {
  std::string block;
  for_chunks(sheet, progress, [&](const Arrays& arrays) {
    const std::size_t rows = arrays.front().size();
    block.clear();
    for (std::size_t row = 0; row < rows; ++row) {
      for (const std::vector<double>& array : arrays) {
        const std::size_t width = array.size() / rows;
        for (const double value : std::span(array).subspan(row * width, width)) {
          fmt::format_to(std::back_inserter(block), "{},", value);
        }
      }
      block.back() = '\n';
    }
    write(block);
  });
}

void save(const Sheet& sheet, const std::filesystem::path& path, const Progress& progress) {
  inspiral::require_known_format(path);
  require_disk_space(sheet, path);
  if (!inspiral::is_csv(path)) return save_hdf5(sheet, path, progress);
  PendingFile file(path);
  // NumPy finds the names of the columns only in the first line.
  file.append(csv_header(sheet) + inspiral::csv_comments(waveform_format, sheet.facts));
  write_csv_rows(
      sheet, [&](std::string_view rows) { file.append(rows); }, progress);
  file.commit();
}

}  // namespace apsis::waveform
