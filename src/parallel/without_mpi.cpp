// What a build with APSIS_MPI=OFF has in place of network.cpp: a network of one rank.

#include <cstdio>
#include <cstdlib>
#include <deque>

#include "parallel/network.hpp"

namespace apsis::parallel {

class Network::State {
 public:
  std::deque<Message> to_self;
};

Network::Network() : state_(std::make_unique<State>()) {}
Network::~Network() = default;

// NOLINTBEGIN(readability-convert-member-functions-to-static): with MPI they need the state
int Network::rank() const { return 0; }
int Network::size() const { return 1; }
// NOLINTEND(readability-convert-member-functions-to-static)

void Network::post(int /*to*/, Message message) { state_->to_self.push_back(std::move(message)); }

std::optional<Message> Network::receive() {
  if (state_->to_self.empty()) return std::nullopt;
  std::optional message = std::move(state_->to_self.front());
  state_->to_self.pop_front();
  return message;
}

void Network::settle() { state_->to_self.clear(); }

void Network::abort(const char* reason) {
  std::fprintf(stderr, "apsis: %s\n", reason);
  std::_Exit(EXIT_FAILURE);
}

void finalize_mpi() {}

}  // namespace apsis::parallel
