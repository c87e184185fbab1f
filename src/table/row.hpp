#pragma once

// What a table holds, of all its orbits and of each.

#include <optional>

#include "apsis/force.hpp"
#include "apsis/second_order.hpp"
#include "table/chebyshev_grid.hpp"
#include "table/strain.hpp"

namespace apsis {

/// The groups of columns that a table has.
struct TableParts {
  bool fluxes = true;
  bool force = true;  ///< with the redshift
  bool amplitudes = false;
  bool second_order = false;

  friend bool operator==(const TableParts&, const TableParts&) = default;
};

struct TableHeader {
  Settings settings;
  TableParts parts;
  std::optional<ChebyshevGrid> grid;  ///< if the first rows are its orbits, in its order

  friend bool operator==(const TableHeader&, const TableHeader&) = default;
};

/// Of a failed orbit there is only the orbit, and the reason in the notes.
struct TableRow {
  ForceResult result;  ///< its orbit, notes, lmax, modes and `converged` serve every part
  SecondOrderResult second_order;
  Strain strain;
  bool failed = false;
};

/// These keep what a table with these parts would.
[[nodiscard]] TableRow row_of(const ForceResult& result, const TableParts& parts);
[[nodiscard]] TableRow row_of(const SecondOrderResult& result);

}  // namespace apsis
