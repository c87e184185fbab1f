#include "table/table_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "apsis/error.hpp"
#include "storage/common.hpp"
#include "table/columns.hpp"

namespace apsis {
namespace {

using stored::Record;

constexpr std::size_t page_rows = 128;  // rows pass to and from HDF5 this many at a time
constexpr std::size_t series_per_row = stored::force_columns.size();

constexpr std::array<stored::Member<TableDomain>, 4> domain_edges{
    {{"smallest_gap", &TableDomain::smallest_gap},
     {"largest_gap", &TableDomain::largest_gap},
     {"smallest_e", &TableDomain::smallest_e},
     {"largest_e", &TableDomain::largest_e}}};

void write_header(const h5::Group& root, const TableHeader& header) {
  root.set_text("conventions", stored::force_conventions);
  root.set_integer("fluxes_only", header.fluxes_only ? 1 : 0);
  stored::write_settings(root, header.settings);
  if (!header.grid) return;
  const h5::Group group = root.create_group("chebyshev");
  for (const auto& edge : domain_edges) group.set_real(edge.name, header.grid->domain.*edge.member);
  group.set_integer("gap_nodes", header.grid->gap_nodes);
  group.set_integer("e_nodes", header.grid->e_nodes);
}

TableHeader read_header(const h5::Group& root) {
  TableHeader header{.settings = stored::read_settings(root),
                     .fluxes_only = root.integer("fluxes_only") != 0,
                     .grid = {}};
  if (!root.has("chebyshev")) return header;
  const h5::Group group = root.group("chebyshev");
  ChebyshevGrid grid{.domain = {},
                     .gap_nodes = static_cast<int>(group.integer("gap_nodes")),
                     .e_nodes = static_cast<int>(group.integer("e_nodes"))};
  for (const auto& edge : domain_edges) grid.domain.*edge.member = group.real(edge.name);
  try {
    validate(grid);
  } catch (const InputError& error) {
    group.damaged(error.what());
  }
  header.grid = grid;
  return header;
}

/// Indexed by n, then by column.
std::vector<double> harmonics_of(const ForceResult& result) {
  std::vector<double> values;
  for (std::size_t c = 0; c < series_per_row; ++c) {
    const auto& column = stored::force_columns[c];
    const auto series = stored::without_final_zeros(column.coefficients(column.series(result)));
    values.resize(std::max(values.size(), series.size() * series_per_row));
    for (std::size_t n = 0; n < series.size(); ++n) values[n * series_per_row + c] = series[n];
  }
  return values;
}

}  // namespace

std::filesystem::path table_in(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) return path;
  if (!std::filesystem::exists(path / table_file_name, ignored)) {
    throw FileError(fmt::format("{} holds no {}: if it is the folder of a run, that is unfinished",
                                path.string(), table_file_name));
  }
  return path / table_file_name;
}

class TableWriter::State {
 public:
  State(const std::filesystem::path& path, const TableHeader& header)
      : file_(path, stored::table_format),
        reals_{stored::real_columns(header.fluxes_only), {}},
        integers_{stored::integer_columns(header.fluxes_only), {}},
        notes_(file_.create_growing<char>("notes", "UTF-8 text, one note to a line")) {
    write_header(file_, header);
    reals_.create(file_);
    integers_.create(file_);
    if (header.fluxes_only) return;
    harmonics_ = file_.create_growing(
        "harmonics",
        "the coefficients of sin, cos, sin, cos, sin, cos (n chi) in Ft_cons, Fr_cons, Fphi_cons, "
        "Ft_diss, Fr_diss, Fphi_diss",
        {series_per_row});
  }

  void add(const ForceResult& result, stored::RowStatus status) {
    Record row;
    Record whole{result};
    for (const auto& column : reals_.columns) {
      column.of(row) =
          status == stored::failed ? std::numeric_limits<double>::quiet_NaN() : column.of(whole);
    }
    row.orbit = result.orbit;
    row.status = status;
    row.stored_lmax = result.lmax;
    row.stored_modes = result.modes;
    row.point_source = result.method == Method::point_source ? 1 : 0;
    row.stored_puncture_order = result.puncture_order;

    const std::string notes = stored::join_lines(result.notes);
    row.note_start = note_end_;
    row.note_size = std::ssize(notes);
    note_end_ += row.note_size;
    notes_.append<char>(notes);
    if (harmonics_) {
      const std::vector<double> values = harmonics_of(result);
      row.harmonic_start = harmonic_end_;
      row.harmonic_count = static_cast<std::int64_t>(values.size() / series_per_row);
      harmonic_end_ += row.harmonic_count;
      harmonics_->append(values);
    }
    page_.push_back(std::move(row));
    if (page_.size() == page_rows) write_page();
  }

  void commit() {
    write_page();
    file_.commit();
  }

 private:
  void write_page() {
    reals_.append(page_);
    integers_.append(page_);
    page_.clear();
  }

  h5::NewFile file_;
  stored::Columns<double> reals_;
  stored::Columns<std::int64_t> integers_;
  h5::Dataset notes_;
  std::optional<h5::Dataset> harmonics_;
  std::int64_t note_end_ = 0;
  std::int64_t harmonic_end_ = 0;
  std::vector<Record> page_;
};

TableWriter::TableWriter(const std::filesystem::path& path, const TableHeader& header)
    : state_(std::make_unique<State>(path, header)) {}

TableWriter::~TableWriter() = default;

void TableWriter::add(const ForceResult& result) {
  state_->add(result, result.converged ? stored::within_tolerance : stored::flagged);
}

void TableWriter::add_failed(const Orbit& orbit, std::string_view reason) {
  ForceResult result;
  result.orbit = orbit;
  result.notes.emplace_back(reason);
  state_->add(result, stored::failed);
}

void TableWriter::commit() { state_->commit(); }

class TableReader::State {
 public:
  explicit State(const std::filesystem::path& path)
      : root(h5::open(table_in(path), stored::table_format)),
        header(read_header(root)),
        size(root.dataset("p").shape().front()),
        reals_{stored::real_columns(header.fluxes_only), {}},
        integers_{stored::integer_columns(header.fluxes_only), {}},
        notes_(root.dataset("notes")) {
    reals_.open(root, size);
    integers_.open(root, size);
    if (header.fluxes_only) return;
    harmonics_ = root.dataset("harmonics");
    const h5::Shape shape = harmonics_->shape();
    if (shape != h5::Shape{shape.front(), series_per_row})
      harmonics_->damaged("the shape is wrong");
  }

  TableRow row(std::size_t index) {
    const Record& record = record_at(index);
    TableRow row{.result = record, .failed = record.status == stored::failed};
    ForceResult& result = row.result;
    result.settings = header.settings;
    result.converged = record.status == stored::within_tolerance;
    result.lmax = static_cast<int>(record.stored_lmax);
    result.modes = record.stored_modes;
    result.method = record.point_source != 0 ? Method::point_source : Method::effective_source;
    result.puncture_order = static_cast<int>(record.stored_puncture_order);
    const std::vector<char> notes = notes_.read<char>(static_cast<std::size_t>(record.note_start),
                                                      static_cast<std::size_t>(record.note_size));
    result.notes = stored::split_lines({notes.data(), notes.size()});
    if (!harmonics_) return row;
    const std::vector<double> values =
        harmonics_->read(static_cast<std::size_t>(record.harmonic_start),
                         static_cast<std::size_t>(record.harmonic_count));
    for (std::size_t i = 0; i < values.size(); ++i) {
      const auto& column = stored::force_columns[i % series_per_row];
      column.coefficients(column.series(result)).push_back(values[i]);
    }
    return row;
  }

  const h5::Group root;
  const TableHeader header;
  const std::size_t size;

 private:
  const Record& record_at(std::size_t index) {
    if (index >= size) throw std::out_of_range("the table has no such row");
    if (index < page_start_ || index >= page_start_ + page_.size()) {
      std::vector<Record> page(std::min(page_rows, size - index));
      reals_.read(index, page);
      integers_.read(index, page);
      page_start_ = index;
      page_ = std::move(page);
    }
    return page_[index - page_start_];
  }

  stored::Columns<double> reals_;
  stored::Columns<std::int64_t> integers_;
  h5::Dataset notes_;
  std::optional<h5::Dataset> harmonics_;
  std::size_t page_start_ = 0;
  std::vector<Record> page_;
};

TableReader::TableReader(const std::filesystem::path& path)
    : state_(std::make_unique<State>(path)) {}

TableReader::~TableReader() = default;

const TableHeader& TableReader::header() const { return state_->header; }

std::size_t TableReader::size() const { return state_->size; }

std::vector<Orbit> TableReader::orbits() const {
  const std::vector<double> p = state_->root.dataset("p").read();
  const std::vector<double> e = state_->root.dataset("e").read();
  std::vector<Orbit> all(size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = {.p = p[i], .e = e[i]};
  return all;
}

TableRow TableReader::row(std::size_t index) const { return state_->row(index); }

std::size_t estimated_row_bytes(const Orbit& orbit, const TableHeader& header) {
  if (header.fluxes_only) return 16 * sizeof(double);
  // The harmonics fall as exp(-n Im chi), at the chi where p - 6 - 2 e cos chi or 1/r vanishes.
  const double decay = std::acosh(std::min(orbit.p - 6, 2.0) / (2 * orbit.e));
  const double harmonics = std::min(1 + (4 - std::log(header.settings.tolerance)) / decay, 1000.0);
  return (28 + series_per_row * static_cast<std::size_t>(harmonics)) * sizeof(double);
}

}  // namespace apsis
