#include "table/table_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>

#include "apsis/error.hpp"
#include "storage/common.hpp"
#include "table/columns.hpp"
#include "table/paged.hpp"

namespace apsis {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

constexpr std::array<stored::Member<TableDomain>, 4> domain_edges{
    {{"smallest_gap", &TableDomain::smallest_gap},
     {"largest_gap", &TableDomain::largest_gap},
     {"smallest_e", &TableDomain::smallest_e},
     {"largest_e", &TableDomain::largest_e}}};

/// The oldest that has these parts, so that older releases read what they can.
h5::Format format_for(const TableParts& parts) {
  return {stored::table_format.name, parts.amplitudes || parts.second_order ? 2 : 1};
}

constexpr std::string_view second_order_conventions =
    "Orbit-averaged losses on the geodesic r = p / (1 + e cos chi), through both boundaries, "
    "positive when carried away. With eps = mu / M, the body loses each at the rate "
    "eps^2 (F1 + eps F2) in a distant observer's time. At fixed actions the frequencies are "
    "Omega + eps dOmega. Errors are absolute.";

void write_header(const h5::Group& root, const TableHeader& header) {
  root.set_text("conventions",
                header.parts.second_order ? second_order_conventions : stored::force_conventions);
  root.set_integer("fluxes_only", header.parts.force || header.parts.second_order ? 0 : 1);
  stored::write_settings(root, header.settings);
  if (!header.grid) return;
  const h5::Group group = root.create_group("chebyshev");
  for (const auto& edge : domain_edges) group.set_real(edge.name, header.grid->domain.*edge.member);
  group.set_integer("gap_nodes", header.grid->gap_nodes);
  group.set_integer("e_nodes", header.grid->e_nodes);
}

/// A table has a part if it has any of its columns.
TableParts parts_in(const h5::Group& root) {
  TableParts parts{false, false, false, false};
  for (const stored::Column& column : stored::columns()) {
    if (column.part != nullptr && root.has(column.name)) parts.*column.part = true;
  }
  return parts;
}

TableHeader read_header(const h5::Group& root) {
  TableHeader header{.settings = stored::read_settings(root), .parts = parts_in(root), .grid = {}};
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

/// Appends a row to some datasets; given none, writes out what it has gathered.
using Sink = std::function<void(const TableRow*)>;
/// Fills its share of the row with this index.
using Source = std::function<void(std::size_t, TableRow&)>;

template <class T>
Sink sink_of(const h5::Group& root, const stored::Column& column) {
  return [&column, out = stored::PagedOutput<T>(root, column.name, column.description)](
             const TableRow* row) mutable {
    if (row == nullptr) return out.flush();
    const bool unknown = row->failed && column.part != nullptr && !column.integer;
    out.push_back(static_cast<T>(unknown ? no_value : column.get(*row)));
  };
}

template <class T>
Sink sink_of(const h5::Group& root, const stored::List<T>& list) {
  using Positions = stored::PagedOutput<std::int64_t>;
  // Only the strain is large enough to gain from larger chunks.
  const std::size_t chunk_rows = std::is_class_v<T> ? stored::page_bytes / sizeof(T) : 0;
  return [&list, end = std::int64_t{0},
          out = stored::PagedOutput<T>(root, list.name, list.description, list.width, chunk_rows),
          starts = Positions(root, list.start_name, "the orbit's first row in " + list.name),
          counts = Positions(root, list.count_name, "how many rows it has in " + list.name)](
             const TableRow* row) mutable {
    if (row == nullptr) {
      out.flush();
      starts.flush();
      return counts.flush();
    }
    const std::vector<T> values = list.get(*row);
    const auto count = static_cast<std::int64_t>(values.size() / list.width);
    out.append(values);
    starts.push_back(std::exchange(end, end + count));
    counts.push_back(count);
  };
}

Source source_of(const h5::Group& root, const stored::Column& column, std::size_t rows) {
  if (column.part != nullptr && !root.has(column.name)) {
    return
        [&column](std::size_t, TableRow& row) { column.set(row, column.integer ? 0 : no_value); };
  }
  stored::PagedInput<double> in(root, column.name);
  in.require_rows(rows);
  return [&column, in](std::size_t index, TableRow& row) mutable { column.set(row, in[index]); };
}

template <class T>
Source source_of(const h5::Group& root, const stored::List<T>& list, std::size_t rows) {
  stored::PagedInput<std::int64_t> starts(root, list.start_name);
  stored::PagedInput<std::int64_t> counts(root, list.count_name);
  starts.require_rows(rows);
  counts.require_rows(rows);
  return [&list, starts, counts, in = stored::PagedInput<T>(root, list.name, list.width)](
             std::size_t index, TableRow& row) mutable {
    list.set(row, in.rows(static_cast<std::size_t>(starts[index]),
                          static_cast<std::size_t>(counts[index])));
  };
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

TableImage read_table_image(const std::filesystem::path& path) {
  const std::filesystem::path file = table_in(path);
  std::ignore = h5::open(file, stored::table_format);  // to say what is wrong with it
  std::ifstream stream(file, std::ios::binary | std::ios::ate);
  TableImage image{file.string(), {}};
  image.bytes.resize(static_cast<std::size_t>(std::max<std::streamoff>(0, stream.tellg())));
  if (!stream.seekg(0).read(image.bytes.data(), std::ssize(image.bytes))) {
    throw FileError(fmt::format("cannot read {} to its end", image.name));
  }
  return image;
}

class TableWriter::State {
 public:
  State(const std::filesystem::path& path, const TableHeader& table_header)
      : header(table_header), file_(path, format_for(header.parts)) {
    write_header(file_, header);
    for (const stored::Column& column : stored::columns()) {
      if (!stored::holds(header.parts, column.part)) continue;
      sinks_.push_back(column.integer ? sink_of<std::int64_t>(file_, column)
                                      : sink_of<double>(file_, column));
    }
    const auto add_list = [this](const auto& list) {
      if (stored::holds(header.parts, list.part)) sinks_.push_back(sink_of(file_, list));
    };
    for (const stored::AnyList& list : stored::lists()) std::visit(add_list, list);
  }

  void add(const TableRow& row) {
    for (const Sink& sink : sinks_) sink(&row);
  }

  void commit() {
    for (const Sink& sink : sinks_) sink(nullptr);
    file_.commit();
  }

  const TableHeader header;

 private:
  h5::NewFile file_;
  std::vector<Sink> sinks_;
};

TableWriter::TableWriter(const std::filesystem::path& path, const TableHeader& header)
    : state_(std::make_unique<State>(path, header)) {}

TableWriter::~TableWriter() = default;

void TableWriter::add(const ForceResult& result) {
  state_->add(row_of(result, state_->header.parts));
}

void TableWriter::add(const SecondOrderResult& result) { state_->add(row_of(result)); }

void TableWriter::add_failed(const Orbit& orbit, std::string_view reason) {
  TableRow row;
  row.result.orbit = orbit;
  row.result.notes.emplace_back(reason);
  row.failed = true;
  state_->add(row);
}

void TableWriter::commit() { state_->commit(); }

class TableReader::State {
 public:
  explicit State(h5::Group file)
      : root(std::move(file)), header(read_header(root)), size(root.dataset("p").shape().front()) {
    const auto add = [this](const auto& column) {
      if (stored::holds(header.parts, column.part)) {
        sources_.push_back(source_of(root, column, size));
      }
    };
    std::ranges::for_each(stored::columns(), add);
    for (const stored::AnyList& list : stored::lists()) std::visit(add, list);
  }

  TableRow row(std::size_t index) {
    if (index >= size) throw std::out_of_range("the table has no such row");
    TableRow row;
    row.result.settings = header.settings;
    for (const Source& source : sources_) source(index, row);
    if (!row.strain.is_consistent()) root.damaged("the strain does not match its bands");
    return row;
  }

  const h5::Group root;
  const TableHeader header;
  const std::size_t size;

 private:
  std::vector<Source> sources_;
};

TableReader::TableReader(const std::filesystem::path& path)
    : state_(std::make_unique<State>(h5::open(table_in(path), stored::table_format))) {}

TableReader::TableReader(const TableImage& image)
    : state_(
          std::make_unique<State>(h5::open_image(image.name, image.bytes, stored::table_format))) {}

TableReader::~TableReader() = default;

const TableHeader& TableReader::header() const { return state_->header; }

std::size_t TableReader::size() const { return state_->size; }

bool TableReader::has_column(const std::string& name) const { return state_->root.has(name); }

std::vector<Orbit> TableReader::orbits() const {
  const std::vector<double> p = state_->root.dataset("p").read();
  const std::vector<double> e = state_->root.dataset("e").read();
  std::vector<Orbit> all(size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = {.p = p[i], .e = e[i]};
  return all;
}

TableRow TableReader::row(std::size_t index) const { return state_->row(index); }

std::size_t estimated_row_bytes(const Orbit& orbit, const TableHeader& header) {
  const auto is_held = [&](const auto& column) { return stored::holds(header.parts, column.part); };
  auto numbers = static_cast<double>(std::ranges::count_if(stored::columns(), is_held)) + 2;
  const double e_folds = 4 - std::log(header.settings.tolerance);
  if (header.parts.force) {
    // The harmonics fall as exp(-n Im chi), at the chi where p - 6 - 2 e cos chi or 1/r vanishes.
    const double decay = std::acosh(std::min(orbit.p - 6, 2.0) / (2 * orbit.e));
    numbers += 2 + stored::force_columns.size() * std::min(1 + e_folds / decay, 1000.0);
  }
  if (header.parts.amplitudes) {
    // A fit to the table that comes with Apsis: the (l, m), times the numbers in a band.
    const double periapsis = orbit.p / (1 + orbit.e);
    numbers += std::pow(0.62 * e_folds / std::log(periapsis), 2) * (5 + 22 * std::sqrt(orbit.e));
  }
  return static_cast<std::size_t>(numbers) * sizeof(double);
}

}  // namespace apsis
