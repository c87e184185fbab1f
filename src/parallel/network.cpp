#include "parallel/network.hpp"

#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <list>
#include <thread>

#include "parallel/bytes.hpp"
#include "support/lone_mpi.hpp"

namespace apsis::parallel {
namespace {

/// Bytes that MPI may use until the request completes.
struct Transfer {
  std::string bytes;
  MPI_Request request = MPI_REQUEST_NULL;

  [[nodiscard]] bool complete() {
    int flag = 0;
    MPI_Test(&request, &flag, MPI_STATUS_IGNORE);
    return flag != 0;
  }
};

}  // namespace

class Network::State {
 public:
  MPI_Comm world = MPI_COMM_NULL;
  int rank = 0;
  int size = 1;
  std::deque<Message> to_self;
  std::list<Transfer> outgoing;
  std::list<Transfer> incoming;

  // A long message moves only while its sender is inside MPI, so receiving does not wait for it.
  void progress() {
    outgoing.remove_if([](Transfer& transfer) { return transfer.complete(); });
    for (;;) {
      int found = 0;
      MPI_Message handle = MPI_MESSAGE_NULL;
      MPI_Status status;
      MPI_Improbe(MPI_ANY_SOURCE, 0, world, &found, &handle, &status);
      // Open MPI looks before it reads the network, so only a second miss means there is nothing.
      if (found == 0) MPI_Improbe(MPI_ANY_SOURCE, 0, world, &found, &handle, &status);
      if (found == 0) return;
      int count = 0;
      MPI_Get_count(&status, MPI_BYTE, &count);
      Transfer& transfer = incoming.emplace_back();
      transfer.bytes.resize(count);
      MPI_Imrecv(transfer.bytes.data(), count, MPI_BYTE, &handle, &transfer.request);
    }
  }
};

Network::Network() : state_(std::make_unique<State>()) {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) {
    prepare_lone_mpi();
    MPI_Init(nullptr, nullptr);
  }
  MPI_Comm_dup(MPI_COMM_WORLD, &state_->world);
  MPI_Comm_rank(state_->world, &state_->rank);
  MPI_Comm_size(state_->world, &state_->size);
}

Network::~Network() { MPI_Comm_free(&state_->world); }

int Network::rank() const { return state_->rank; }
int Network::size() const { return state_->size; }

void Network::post(int to, Message message) {
  if (to == state_->rank) {
    state_->to_self.push_back(std::move(message));
    return;
  }
  Transfer& transfer = state_->outgoing.emplace_back();
  ByteWriter writer(transfer.bytes);
  writer.raw(message.body);
  writer(message.text, message.data);
  // A synchronous send completes only once it is matched, which `settle` relies on.
  MPI_Issend(transfer.bytes.data(), static_cast<int>(transfer.bytes.size()), MPI_BYTE, to, 0,
             state_->world, &transfer.request);
}

std::optional<Message> Network::receive() {
  State& state = *state_;
  std::optional<Message> message;
  if (!state.to_self.empty()) {
    message = std::move(state.to_self.front());
    state.to_self.pop_front();
    return message;
  }
  if (state.size > 1 && state.incoming.empty()) state.progress();
  if (state.incoming.empty() || !state.incoming.front().complete()) return message;
  ByteReader reader(state.incoming.front().bytes);
  reader.raw(message.emplace().body);
  reader(message->text, message->data);
  state.incoming.pop_front();
  return message;
}

// A rank enters the barrier once all it sent is matched, and receives until everyone has.
void Network::settle() {
  State& state = *state_;
  std::optional<Transfer> barrier;
  for (Backoff backoff;; backoff.sleep()) {
    const bool all_matched = barrier && barrier->complete();
    state.progress();
    state.incoming.remove_if([](Transfer& transfer) { return transfer.complete(); });
    if (all_matched && state.incoming.empty()) return;
    if (!barrier && state.outgoing.empty()) MPI_Ibarrier(state.world, &barrier.emplace().request);
  }
}

void Network::abort(const char* reason) {
  std::fprintf(stderr, "apsis: %s\n", reason);
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  std::abort();
}

void finalize_mpi() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (started != 0 && ended == 0) MPI_Finalize();
}

void Backoff::sleep() {
  std::this_thread::sleep_for(std::chrono::microseconds(microseconds_));
  microseconds_ = std::min(microseconds_ + microseconds_ / 4, 1000);
}

}  // namespace apsis::parallel
