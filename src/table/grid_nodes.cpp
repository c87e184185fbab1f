#include "table/grid_nodes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "storage/common.hpp"
#include "table/columns.hpp"

namespace apsis {
namespace {

ChebyshevGrid layout_of(const TableHeader& header, const std::string& name) {
  if (header.grid) return *header.grid;
  throw InputError(fmt::format(
      "{} cannot be interpolated: its run file needs a [grid] with layout = \"chebyshev\"", name));
}

/// Pads all series of the force to one length, at least 2.
void equalise_series(std::vector<TableRow>& rows) {
  std::size_t harmonics = 2;
  for (const TableRow& row : rows) {
    harmonics = std::max(harmonics, row.result.conservative.r.cosine.size());
  }
  for (TableRow& row : rows) {
    for (const auto& column : stored::force_columns) {
      column.coefficients(column.series(row.result)).resize(harmonics);
    }
  }
}

std::vector<TableRow> read_rows(const TableReader& file, const ChebyshevGrid& layout,
                                const std::string& name) {
  const std::vector<Orbit> expected = layout.orbits();
  if (file.size() < expected.size()) {
    throw FileError(fmt::format("{} is damaged: it has {} orbits, and its grid needs {}", name,
                                file.size(), expected.size()));
  }
  std::vector<TableRow> rows;
  rows.reserve(expected.size());
  for (const auto [p, e] : expected) {
    TableRow row = file.row(rows.size());
    if (!(std::abs(row.result.orbit.p - p) <= 1e-8 * p &&
          std::abs(row.result.orbit.e - e) <= 1e-8)) {
      throw FileError(fmt::format("{} is damaged: row {} is not on its grid", name, rows.size()));
    }
    if (row.failed) {
      throw InputError(
          fmt::format("{} cannot be interpolated: the orbit p = {}, e = {} failed ({})", name, p, e,
                      stored::join_lines(row.result.notes)));
    }
    rows.push_back(std::move(row));
  }
  if (file.header().parts.force) equalise_series(rows);
  return rows;
}

}  // namespace

GridNodes::GridNodes(const TableReader& file, std::string file_name)
    : name(std::move(file_name)),
      header(file.header()),
      layout(layout_of(header, name)),
      rows(read_rows(file, layout, name)),
      grid(layout) {
  for (const stored::Column& declared : stored::columns()) {
    if (file.has_column(declared.name)) columns_.insert(declared.name);
  }
}

void GridNodes::require(std::initializer_list<std::string> names) const {
  for (const std::string& value : names) {
    for (const std::string& wanted : {value, value + "_error"}) {
      if (!columns_.contains(wanted)) {
        throw InputError(fmt::format("{} has no column {}", name, wanted));
      }
    }
  }
}

ScalarQuantity GridNodes::column(const std::string& column_name) const {
  require({column_name});
  const stored::Column& value = stored::column_named(column_name);
  const stored::Column& error = stored::column_named(column_name + "_error");
  return quantity(value.scaling, [&](const TableRow& row) {
    return Measured{value.get(row), error.get(row)};
  });
}

ScalarQuantity GridNodes::quantity(const Scaling& scaling,
                                   const std::function<Measured(const TableRow&)>& sample) const {
  std::vector<Measured> samples(rows.size());
  std::ranges::transform(rows, samples.begin(), sample);
  return {grid, samples, scaling};
}

}  // namespace apsis
