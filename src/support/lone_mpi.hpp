#pragma once

// What the environment tells of an MPI launcher, without the cost of starting MPI.

#include <optional>
#include <set>
#include <string>

namespace apsis {

/// How this process was started. APSIS_ALONE=1 hides any launcher.
struct Launch {
  int rank = 0;
  std::optional<int> processes = 1;  ///< nothing if the launcher leaves that to MPI
  bool by_srun = false;              ///< and known only by Slurm's own variables

  [[nodiscard]] bool alone() const { return processes == 1; }
};
[[nodiscard]] const Launch& launch();

/// Call before the MPI_Init of a launcher's ranks. On one node it spares Open MPI the 0.2 s of
/// looking for a fast network. Variables that the user has set stay, here and below.
void prepare_launched_mpi();

/// Call, under the guard below, before a library starts MPI for this process alone. Unless an MPI
/// launcher awaits the process, it hides any other from MPI, and spares Open MPI its daemon.
void prepare_lone_mpi();

/// MPI started without a launcher leaves its settings in the environment, and an mpirun that the
/// user's program starts later would fail on them. This puts back the variables as they were.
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
