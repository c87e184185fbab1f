#include "support/lone_mpi.hpp"

#include <unistd.h>

#include <cstdlib>
#include <initializer_list>
#include <string_view>

namespace apsis {
namespace {

constexpr int keep_existing = 0;

std::optional<long long> first_set(std::initializer_list<const char*> names) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) return std::strtoll(value, nullptr, 10);
  }
  return std::nullopt;
}

std::optional<long long> mpi_rank() {
  return first_set({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID",
                    "MV2_COMM_WORLD_RANK", "ALPS_APP_PE"});
}

/// A batch script and the shell of salloc have Slurm's variables too, but are no step of srun's.
bool in_srun_step() {
  constexpr long long first_reserved_step = 0xfffffff0;
  const auto step = first_set({"SLURM_STEP_ID", "SLURM_STEPID"});
  return step ? *step >= 0 && *step < first_reserved_step
              : first_set({"SLURM_STEP_NUM_TASKS"}).has_value();
}

Launch read_launch() {
  if (first_set({"APSIS_ALONE"}).value_or(0) != 0) return {};
  if (const auto rank = mpi_rank()) {
    return {static_cast<int>(*rank),
            first_set({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"})};
  }
  // Over Slurm's own PMI-1 library, as with no PMI at all, only Slurm's variables are set.
  if (!in_srun_step()) return {};
  return {static_cast<int>(first_set({"SLURM_PROCID"}).value_or(0)),
          first_set({"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"}).value_or(1), true};
}

bool on_one_node() {
  const char* const all = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* const here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  return all != nullptr && here != nullptr && std::string_view(all) == here;
}

/// Each NAME=VALUE by which MPI finds a launcher, or that it sets for itself.
std::set<std::string> mpi_variables() {
  std::set<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    for (const std::string_view prefix : {"OMPI_", "ORTE_", "PMIX_", "PMI_", "SLURM_"}) {
      if (text.starts_with(prefix)) entries.emplace(text);
    }
  }
  return entries;
}

std::string variable_name(const std::string& entry) { return entry.substr(0, entry.find('=')); }

}  // namespace

const Launch& launch() {
  static const Launch first_read = read_launch();  // MPI_Init may change the environment
  return first_read;
}

void prepare_launched_mpi() {
  if (on_one_node()) setenv("OMPI_MCA_pml", "ob1", keep_existing);
}

void prepare_lone_mpi() {
  if (!launch().alone() && mpi_rank()) {
    prepare_launched_mpi();
    return;
  }
  // Open MPI would join the launcher's other tasks, or abort for want of a PMI that it speaks.
  if (mpi_rank() || in_srun_step()) {
    for (const std::string& entry : mpi_variables()) unsetenv(variable_name(entry).c_str());
  }
  setenv("OMPI_MCA_ess_singleton_isolated", "1", keep_existing);
  setenv("OMPI_MCA_pml", "ob1", keep_existing);
  setenv("OMPI_MCA_btl", "self", keep_existing);
}

MpiVariablesGuard::MpiVariablesGuard() : before_(mpi_variables()) {}

MpiVariablesGuard::~MpiVariablesGuard() {
  for (const std::string& entry : mpi_variables()) {
    if (!before_.contains(entry)) unsetenv(variable_name(entry).c_str());
  }
  for (const std::string& entry : before_) {
    const std::string name = variable_name(entry);
    setenv(name.c_str(), entry.substr(name.size() + 1).c_str(), keep_existing);
  }
}

}  // namespace apsis
