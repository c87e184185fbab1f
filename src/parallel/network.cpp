#include "parallel/network.hpp"

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>

#include "apsis/error.hpp"
#include "support/lone_mpi.hpp"

namespace apsis::parallel {

Network::Network() {
  const Launch& started = launch();
  if (started.alone()) return;
  link_ = link_ranks();
  if (link_->size() > 1 || !started.processes) return;
  throw InputError(fmt::format(
      "{} started {} processes, but MPI does not join them, so each would do the whole job. {}. "
      "Set APSIS_ALONE=1 if each is meant to run a job of its own",
      started.by_srun ? "srun" : "the launcher", *started.processes,
      started.by_srun ? "Use srun --mpi=pmix or --mpi=pmi2 (see srun --mpi=list), or mpirun"
                      : "Use the mpirun of the MPI that Apsis was built with"));
}

void Network::post(int to, Message message) {
  if (to == rank()) {
    to_self_.push_back(std::move(message));
  } else {
    link_->send(to, to_bytes(std::move(message)));
  }
}

std::optional<Message> Network::receive() {
  if (!to_self_.empty()) {
    Message message = std::move(to_self_.front());
    to_self_.pop_front();
    return message;
  }
  const std::optional<std::string> bytes = link_ ? link_->receive() : std::nullopt;
  return bytes ? std::optional(from_bytes(*bytes)) : std::nullopt;
}

void Network::settle() {
  if (link_) link_->settle();
}

void Network::abort(const char* reason) {
  std::fprintf(stderr, "apsis: %s\n", reason);
  if (link_) link_->abort();
  std::abort();
}

}  // namespace apsis::parallel
