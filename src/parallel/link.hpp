#pragma once

// All that Apsis asks of MPI: mpi_link.cpp has it, and no_link.cpp stands in for a build without.

#include <memory>
#include <optional>
#include <string>

namespace apsis::parallel {

/// Bytes between the processes of a launcher. Nothing blocks or spins, except `settle`, which
/// sleeps. What one process sends to another stays in order.
class Link {
 public:
  Link() = default;
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  virtual ~Link() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;

  virtual void send(int to, std::string bytes) = 0;
  [[nodiscard]] virtual std::optional<std::string> receive() = 0;

  /// Discards messages until none is under way anywhere. Collective, and the last call.
  virtual void settle() = 0;

  /// Ends every process.
  virtual void abort() = 0;
};

/// Collective. Starts MPI if nobody has; `finalize_mpi` ends it. Throws InputError in a build
/// without MPI.
[[nodiscard]] std::unique_ptr<Link> link_ranks();

void finalize_mpi();

}  // namespace apsis::parallel
