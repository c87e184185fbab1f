#pragma once

#include <complex>
#include <memory>
#include <vector>

namespace apsis {

/// Who solves the systems of the spectral solver.
enum class Factoriser {
  petsc,    ///< as its options say; a build without PETSc takes the other
  skyline,  ///< our own LU, for a few small systems: starting PETSc takes longer than they do
};

/// A complex sparse linear system on this rank alone, solved by LU in the order given, and refined
/// until each row holds to rounding.
class SparseSystem {
 public:
  using Vector = std::vector<std::complex<double>>;

  struct Entry {
    int column;
    std::complex<double> value;
  };
  /// Entries may come in any order; those of one column add up.
  using Row = std::vector<Entry>;

  [[nodiscard]] static std::unique_ptr<SparseSystem> by_petsc(std::vector<Row> rows);
  [[nodiscard]] static std::unique_ptr<SparseSystem> by_skyline(std::vector<Row> rows);

  SparseSystem() = default;
  SparseSystem(const SparseSystem&) = delete;
  SparseSystem& operator=(const SparseSystem&) = delete;
  virtual ~SparseSystem() = default;

  [[nodiscard]] virtual Vector solve(const Vector& right_side) const = 0;
};

}  // namespace apsis
