// What a build with APSIS_PETSC=OFF has in place of petsc.cpp and sparse_system.cpp: Eigen's sparse
// LU solves the same systems, and takes no options.

#include <fmt/format.h>

#include <Eigen/SparseLU>
#include <stdexcept>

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

void finalize_petsc() {}

struct SparseSystem::Handles {
  using Matrix = Eigen::SparseMatrix<std::complex<double>>;
  Matrix matrix;
  Eigen::SparseLU<Matrix, Eigen::NaturalOrdering<int>> factors;
};

SparseSystem::SparseSystem(std::vector<Row> rows) : handles_(std::make_unique<Handles>()) {
  const auto size = static_cast<int>(rows.size());
  std::vector<Eigen::Triplet<std::complex<double>>> entries;
  for (int row = 0; row < size; ++row) {
    for (const auto& [column, value] : rows[row]) entries.emplace_back(row, column, value);
  }
  auto& [matrix, factors] = *handles_;
  matrix.resize(size, size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  factors.setPivotThreshold(1e-3);  // the order given keeps the factors sparse, so seldom leave it
  factors.compute(matrix);
  if (factors.info() != Eigen::Success) {
    throw std::runtime_error("the spectral solver's matrix is singular");
  }
}

SparseSystem::~SparseSystem() = default;

SparseSystem::Vector SparseSystem::solve(const Vector& right_side) const {
  const auto& [matrix, factors] = *handles_;
  const Eigen::Map<const Eigen::VectorXcd> given(right_side.data(), std::ssize(right_side));
  Eigen::VectorXcd solution = factors.solve(given);
  const Eigen::VectorXcd residual = given - matrix * solution;
  const Eigen::VectorXcd correction = factors.solve(residual);
  solution += correction;
  return {solution.begin(), solution.end()};
}

}  // namespace apsis
