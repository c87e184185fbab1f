#pragma once

// What the environment tells of an MPI launcher, without the cost of starting MPI.

namespace apsis {

/// This process's rank under mpirun, mpiexec or srun; 0 without a launcher.
[[nodiscard]] int launcher_rank();

/// Call before MPI_Init or PetscInitialize. Without a launcher it tells Open MPI to start no daemon
/// and probe no network. Settings that the user has made stay.
void prepare_lone_mpi();

}  // namespace apsis
