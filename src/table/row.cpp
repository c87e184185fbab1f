#include "table/row.hpp"

namespace apsis {

TableRow row_of(const ForceResult& result, const TableParts& parts) {
  TableRow row;
  row.result = result;
  if (parts.amplitudes) row.strain = strain_of(result);
  return row;
}

TableRow row_of(const SecondOrderResult& result) {
  TableRow row;
  row.result.orbit = result.orbit;
  row.result.converged = result.converged;
  row.result.notes = result.notes;
  row.result.lmax = result.lmax;
  row.result.modes = result.modes;
  row.second_order = result;
  return row;
}

}  // namespace apsis
