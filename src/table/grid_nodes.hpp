#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "table/quantity.hpp"
#include "table/table_file.hpp"

namespace apsis {

/// The orbits of a table's grid, in its order: all there, and none failed.
class GridNodes {
 public:
  /// Throws FileError if the table is damaged, and InputError if it cannot be interpolated.
  GridNodes(const TableReader& file, std::string file_name);

  /// Throws InputError if the file lacks one of these columns, or their errors.
  void require(std::initializer_list<std::string> names) const;
  /// A column that columns.cpp gives a scaling and an error.
  [[nodiscard]] ScalarQuantity column(const std::string& column_name) const;
  [[nodiscard]] ScalarQuantity quantity(
      const Scaling& scaling, const std::function<Measured(const TableRow&)>& sample) const;

  const std::string name;
  const TableHeader header;
  const ChebyshevGrid layout;
  const std::vector<TableRow> rows;
  const Interpolator grid;

 private:
  std::set<std::string> columns_;
};

}  // namespace apsis
