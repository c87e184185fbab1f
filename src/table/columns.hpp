#pragma once

// The datasets of a table that have one value for each orbit.

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "apsis/force.hpp"
#include "storage/hdf5.hpp"

namespace apsis::stored {

enum RowStatus : std::int64_t { within_tolerance = 0, flagged = 1, failed = 2 };

/// A row as it is stored. The notes and the harmonics of all rows follow one another in two
/// datasets of their own, where each row has a start and a count.
struct Record : ForceResult {
  std::int64_t status = 0;
  std::int64_t stored_lmax = 0;
  std::int64_t stored_modes = 0;
  std::int64_t point_source = 0;
  std::int64_t stored_puncture_order = 0;
  std::int64_t note_start = 0;
  std::int64_t note_size = 0;
  std::int64_t harmonic_start = 0;
  std::int64_t harmonic_count = 0;
};

/// A dataset with one value for each row.
template <class T>
struct Column {
  std::string name;
  std::string description;
  std::function<T&(Record&)> of;
};

[[nodiscard]] std::vector<Column<double>> real_columns(bool fluxes_only);
[[nodiscard]] std::vector<Column<std::int64_t>> integer_columns(bool fluxes_only);

/// The datasets of some columns, in a file being written or read.
template <class T>
struct Columns {
  std::vector<Column<T>> columns;
  std::vector<h5::Dataset> datasets;

  void create(const h5::Group& root) {
    for (const auto& column : columns) {
      datasets.push_back(root.create_growing<T>(column.name, column.description));
    }
  }

  void open(const h5::Group& root, std::size_t rows) {
    for (const auto& column : columns) {
      datasets.push_back(root.dataset(column.name));
      if (datasets.back().shape() != h5::Shape{rows}) datasets.back().damaged("the size is wrong");
    }
  }

  void append(std::vector<Record>& page) const {
    std::vector<T> values(page.size());
    for (std::size_t i = 0; i < columns.size(); ++i) {
      std::ranges::transform(page, values.begin(), columns[i].of);
      datasets[i].template append<T>(values);
    }
  }

  void read(std::size_t first, std::vector<Record>& page) const {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const std::vector<T> values = datasets[i].template read<T>(first, page.size());
      for (std::size_t j = 0; j < page.size(); ++j) columns[i].of(page[j]) = values[j];
    }
  }
};

}  // namespace apsis::stored
