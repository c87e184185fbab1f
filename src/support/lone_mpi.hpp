#pragma once

// What the environment tells of an MPI launcher, without the cost of starting MPI.

#include <set>
#include <string>

namespace apsis {

/// This process's rank under mpirun, mpiexec or srun; 0 without a launcher.
[[nodiscard]] int launcher_rank();

/// Call before MPI_Init or PetscInitialize. On one node it spares Open MPI the 0.2 s of looking for
/// a fast network, and without a launcher its daemon too. Variables that the user has set stay.
void prepare_lone_mpi();

/// MPI started without a launcher leaves its settings in the environment, and an mpirun that the
/// user's program starts later would fail on them. This removes those set during its lifetime.
class MpiVariablesGuard {
 public:
  MpiVariablesGuard();
  MpiVariablesGuard(const MpiVariablesGuard&) = delete;
  MpiVariablesGuard& operator=(const MpiVariablesGuard&) = delete;
  ~MpiVariablesGuard();

 private:
  std::set<std::string> before_;
};

}  // namespace apsis
