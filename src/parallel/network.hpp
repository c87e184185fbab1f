#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "parallel/link.hpp"
#include "parallel/message.hpp"

namespace apsis::parallel {

/// Messages between the ranks that a launcher has started. A process on its own starts no MPI.
class Network {
 public:
  /// Collective. Throws InputError if the launcher's processes cannot reach one another.
  Network();

  [[nodiscard]] int rank() const { return link_ ? link_->rank() : first_rank; }
  [[nodiscard]] int size() const { return link_ ? link_->size() : 1; }

  void post(int to, Message message);
  [[nodiscard]] std::optional<Message> receive();

  /// Discards messages until none is under way anywhere. Collective, and the last call.
  void settle();

  /// Ends every rank, for a fault that cannot be told in a message.
  [[noreturn]] void abort(const char* reason);

 private:
  std::unique_ptr<Link> link_;  ///< null for a process on its own
  std::deque<Message> to_self_;
};

}  // namespace apsis::parallel
