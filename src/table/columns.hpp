#pragma once

// The columns of a table. columns.cpp declares each once, and the file, the CSV export and the
// interpolation all follow from there.

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "table/row.hpp"
#include "table/scaling.hpp"

namespace apsis::stored {

/// The part that a column belongs to, or null if every table has it.
using Part = bool TableParts::*;

[[nodiscard]] inline bool holds(const TableParts& parts, Part part) {
  return part == nullptr || parts.*part;
}

/// One number for each orbit. A file may lack it; a real one then reads as NaN.
struct Column {
  std::string name;
  std::string description;
  Part part = nullptr;
  std::function<double(const TableRow&)> get;
  std::function<void(TableRow&, double)> set;
  bool integer = false;
  bool exported = true;  ///< to CSV
  Scaling scaling{};     ///< if it is interpolated; its error is then the column NAME_error
};

/// Several numbers for each orbit. Those of all orbits follow one another in one dataset, and two
/// more say where each orbit's start and how many rows they fill.
template <class T>
struct List {
  std::string name;
  std::string description;
  Part part = nullptr;
  std::string start_name;
  std::string count_name;
  std::size_t width = 1;  ///< of a row
  std::function<std::vector<T>(const TableRow&)> get;
  std::function<void(TableRow&, std::span<const T>)> set;
};

using AnyList =
    std::variant<List<char>, List<double>, List<std::int64_t>, List<std::complex<float>>>;

/// In the order of the CSV export.
[[nodiscard]] const std::vector<Column>& columns();
[[nodiscard]] const Column& column_named(std::string_view name);
[[nodiscard]] const std::vector<AnyList>& lists();

}  // namespace apsis::stored
