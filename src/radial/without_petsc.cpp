// What a build with APSIS_PETSC=OFF has in place of petsc.cpp and sparse_system.cpp: our own LU
// solves the same systems, and takes no options.

#include <fmt/format.h>

#include <utility>

#include "apsis/error.hpp"
#include "radial/petsc.hpp"
#include "radial/sparse_system.hpp"

namespace apsis {

void set_petsc_options(std::string options) {
  if (options.empty()) return;
  throw InputError(fmt::format(
      "the options \"{}\" need PETSc, and this Apsis was built without it. The spectral solver "
      "works without them; to use them, build from source with APSIS_PETSC=ON",
      options));
}

bool petsc_has_options() { return false; }

void finalize_petsc() {}

std::unique_ptr<SparseSystem> SparseSystem::by_petsc(std::vector<Row> rows) {
  return by_skyline(std::move(rows));
}

}  // namespace apsis
