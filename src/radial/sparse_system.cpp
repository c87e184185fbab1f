#include "radial/sparse_system.hpp"

#include <petscksp.h>

#include <algorithm>
#include <mutex>
#include <stdexcept>
#include <string>

#include "radial/petsc.hpp"

namespace apsis {
namespace {

struct Handles {
  Handles() = default;
  Handles(const Handles&) = delete;
  Handles& operator=(const Handles&) = delete;
  ~Handles() {
    KSPDestroy(&solver);
    MatDestroy(&matrix);
    for (Vec* vector : {&given, &solution, &residual, &correction}) VecDestroy(vector);
  }

  static inline std::recursive_mutex mutex;  // PETSc is not thread-safe
  std::unique_lock<std::recursive_mutex> lock{mutex};
  std::vector<PetscInt> starts{0};
  std::vector<PetscInt> columns;
  std::vector<PetscScalar> values;
  Mat matrix = nullptr;
  KSP solver = nullptr;
  Vec given = nullptr;
  Vec solution = nullptr;
  Vec residual = nullptr;
  Vec correction = nullptr;
};

class PetscSystem final : public SparseSystem {
 public:
  explicit PetscSystem(std::vector<Row> rows);
  [[nodiscard]] Vector solve(const Vector& right_side) const override;

 private:
  std::unique_ptr<Handles> handles_;
};

PetscSystem::PetscSystem(std::vector<Row> rows) : handles_(std::make_unique<Handles>()) {
  start_petsc();
  Handles& h = *handles_;
  for (Row& row : rows) {
    std::ranges::stable_sort(row, {}, &Entry::column);
    for (std::size_t n = 0; n < row.size(); ++n) {
      if (n > 0 && row[n].column == row[n - 1].column) {
        h.values.back() += row[n].value;
      } else {
        h.columns.push_back(row[n].column);
        h.values.push_back(row[n].value);
      }
    }
    h.starts.push_back(static_cast<PetscInt>(h.columns.size()));
  }
  const auto size = static_cast<PetscInt>(rows.size());
  check_petsc(MatCreateSeqAIJWithArrays(PETSC_COMM_SELF, size, size, h.starts.data(),
                                        h.columns.data(), h.values.data(), &h.matrix));
  check_petsc(MatCreateVecs(h.matrix, &h.solution, &h.given));
  check_petsc(MatCreateVecs(h.matrix, &h.correction, &h.residual));

  PC preconditioner = nullptr;
  check_petsc(KSPCreate(PETSC_COMM_SELF, &h.solver));
  check_petsc(KSPSetOperators(h.solver, h.matrix, h.matrix));
  check_petsc(KSPSetType(h.solver, KSPPREONLY));
  check_petsc(KSPSetTolerances(h.solver, 1e-10, 0, PETSC_DEFAULT, PETSC_DEFAULT));
  check_petsc(KSPGetPC(h.solver, &preconditioner));
  check_petsc(PCSetType(preconditioner, PCLU));
  check_petsc(PCFactorSetMatOrderingType(preconditioner, MATORDERINGNATURAL));
  check_petsc(PCFactorSetFill(preconditioner, 4));
  check_petsc(KSPSetFromOptions(h.solver));
  check_petsc(KSPSetUp(h.solver));
}

SparseSystem::Vector PetscSystem::solve(const Vector& right_side) const {
  Handles& h = *handles_;
  const auto apply_inverse = [&](Vec from, Vec to) {
    check_petsc(KSPSolve(h.solver, from, to));
    KSPConvergedReason reason{};
    check_petsc(KSPGetConvergedReason(h.solver, &reason));
    if (reason < 0) {
      throw std::runtime_error(
          std::string("the spectral solver's linear system was not solved (PETSc: ") +
          KSPConvergedReasons[reason] + "): try the series solver, or other PETSc options");
    }
  };
  PetscScalar* entries = nullptr;
  check_petsc(VecGetArray(h.given, &entries));
  std::ranges::copy(right_side, entries);
  check_petsc(VecRestoreArray(h.given, &entries));

  // One step of refinement makes up for the LU's want of pivoting.
  apply_inverse(h.given, h.solution);
  check_petsc(MatResidual(h.matrix, h.given, h.solution, h.residual));
  apply_inverse(h.residual, h.correction);
  check_petsc(VecAXPY(h.solution, 1.0, h.correction));

  check_petsc(VecGetArray(h.solution, &entries));
  Vector solution(entries, entries + right_side.size());
  check_petsc(VecRestoreArray(h.solution, &entries));
  return solution;
}

}  // namespace

std::unique_ptr<SparseSystem> SparseSystem::by_petsc(std::vector<Row> rows) {
  return std::make_unique<PetscSystem>(std::move(rows));
}

}  // namespace apsis
