#pragma once

#include <complex>
#include <memory>
#include <vector>

namespace apsis {

/// A complex sparse linear system on this rank alone, solved by PETSc: by LU in the order given,
/// unless PETSc's options say otherwise, and refined until each row holds to rounding.
class SparseSystem {
 public:
  using Vector = std::vector<std::complex<double>>;

  struct Entry {
    int column;
    std::complex<double> value;
  };
  /// Entries may come in any order; those of one column add up.
  using Row = std::vector<Entry>;

  explicit SparseSystem(std::vector<Row> rows);
  SparseSystem(const SparseSystem&) = delete;
  SparseSystem& operator=(const SparseSystem&) = delete;
  ~SparseSystem();

  [[nodiscard]] Vector solve(const Vector& right_side) const;

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

}  // namespace apsis
