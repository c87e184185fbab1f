#include "support/lone_mpi.hpp"

#include <cstdlib>
#include <initializer_list>

namespace apsis {
namespace {

const char* rank_variable() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PALS_RANKID"}) {
    if (const char* value = std::getenv(name)) return value;
  }
  return nullptr;
}

}  // namespace

int launcher_rank() {
  // Read once: MPI_Init may change the environment.
  static const int rank = [] {
    const char* value = rank_variable();
    return value == nullptr ? 0 : static_cast<int>(std::strtol(value, nullptr, 10));
  }();
  return rank;
}

void prepare_lone_mpi() {
  if (rank_variable() != nullptr) return;
  constexpr int keep_existing = 0;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", keep_existing);
  setenv("OMPI_MCA_pml", "ob1", keep_existing);
  setenv("OMPI_MCA_btl", "self", keep_existing);
}

}  // namespace apsis
