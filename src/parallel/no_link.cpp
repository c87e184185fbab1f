#include "apsis/error.hpp"
#include "parallel/link.hpp"

namespace apsis::parallel {

std::unique_ptr<Link> link_ranks() {
  throw InputError(
      "this Apsis was built without MPI, so it runs as one process: start it without mpirun or "
      "srun, share a grid out with --shard, or build it from source with MPI (docs/install.md)");
}

void finalize_mpi() {}

}  // namespace apsis::parallel
