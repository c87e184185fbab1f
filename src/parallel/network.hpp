#pragma once

#include <memory>
#include <optional>

#include "parallel/message.hpp"

namespace apsis::parallel {

/// Messages between the ranks of MPI_COMM_WORLD. Nothing here blocks or spins, except `settle`,
/// which sleeps.
class Network {
 public:
  /// Starts MPI if nobody has; `finalize_mpi` ends it. Collective.
  Network();
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  ~Network();

  [[nodiscard]] int rank() const;
  [[nodiscard]] int size() const;

  void post(int to, Message message);
  [[nodiscard]] std::optional<Message> receive();

  /// Discards messages until none is under way anywhere. Collective, and the last call.
  void settle();

  /// Ends every rank, for a fault that cannot be told in a message.
  [[noreturn]] static void abort(const char* reason);

 private:
  class State;
  std::unique_ptr<State> state_;
};

void finalize_mpi();

/// How an idle rank waits: briefly at first, then a millisecond at a time.
class Backoff {
 public:
  void sleep();
  void reset() { microseconds_ = shortest; }

 private:
  static constexpr int shortest = 20;
  int microseconds_ = shortest;
};

}  // namespace apsis::parallel
