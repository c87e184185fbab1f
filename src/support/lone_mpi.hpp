#pragma once

// What the environment tells of an MPI launcher, without the cost of starting MPI.

namespace apsis {

/// This process's rank under mpirun, mpiexec or srun; 0 without a launcher.
[[nodiscard]] int launcher_rank();

/// Call before MPI_Init or PetscInitialize. On one node it spares Open MPI the 0.2 s of looking for
/// a fast network, and without a launcher its daemon too. Variables that the user has set stay.
void prepare_lone_mpi();

}  // namespace apsis
