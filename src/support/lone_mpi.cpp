#include "support/lone_mpi.hpp"

#include <unistd.h>

#include <cstdlib>
#include <initializer_list>
#include <string_view>

namespace apsis {
namespace {

const char* rank_variable() {
  for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PALS_RANKID"}) {
    if (const char* value = std::getenv(name)) return value;
  }
  return nullptr;
}

bool on_one_node() {
  const char* const all = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* const here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  return all != nullptr && here != nullptr && std::string_view(all) == here;
}

std::set<std::string> mpi_variables() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    for (const std::string_view prefix : {"OMPI_", "ORTE_", "PMIX_"}) {
      if (text.starts_with(prefix)) names.emplace(text.substr(0, text.find('=')));
    }
  }
  return names;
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
  constexpr int keep_existing = 0;
  if (rank_variable() != nullptr) {
    if (on_one_node()) setenv("OMPI_MCA_pml", "ob1", keep_existing);
    return;
  }
  setenv("OMPI_MCA_ess_singleton_isolated", "1", keep_existing);
  setenv("OMPI_MCA_pml", "ob1", keep_existing);
  setenv("OMPI_MCA_btl", "self", keep_existing);
}

MpiVariablesGuard::MpiVariablesGuard() : before_(mpi_variables()) {}

MpiVariablesGuard::~MpiVariablesGuard() {
  for (const std::string& name : mpi_variables()) {
    if (!before_.contains(name)) unsetenv(name.c_str());
  }
}

}  // namespace apsis
