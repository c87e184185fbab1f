#include <mpi.h>

#include <cstdlib>
#include <limits>
#include <list>
#include <stdexcept>

#include "parallel/backoff.hpp"
#include "parallel/link.hpp"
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

class MpiLink final : public Link {
 public:
  MpiLink() {
    MPI_Comm_dup(MPI_COMM_WORLD, &world_);
    MPI_Comm_rank(world_, &rank_);
    MPI_Comm_size(world_, &size_);
  }
  ~MpiLink() override { MPI_Comm_free(&world_); }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void send(int to, std::string bytes) override {
    if (bytes.size() > std::numeric_limits<int>::max()) {
      throw std::length_error("a block is larger than the 2 GB that a message may hold");
    }
    Transfer& transfer = outgoing_.emplace_back();
    transfer.bytes = std::move(bytes);
    // A synchronous send completes only once it is matched, which `settle` relies on.
    MPI_Issend(transfer.bytes.data(), static_cast<int>(transfer.bytes.size()), MPI_BYTE, to, 0,
               world_, &transfer.request);
  }

  std::optional<std::string> receive() override {
    if (incoming_.empty()) progress();
    if (incoming_.empty() || !incoming_.front().complete()) return std::nullopt;
    std::string bytes = std::move(incoming_.front().bytes);
    incoming_.pop_front();
    return bytes;
  }

  // A rank enters the barrier once all it sent is matched, and receives until everyone has.
  void settle() override {
    std::optional<Transfer> barrier;
    for (Backoff backoff;; backoff.sleep()) {
      const bool all_matched = barrier && barrier->complete();
      progress();
      incoming_.remove_if([](Transfer& transfer) { return transfer.complete(); });
      if (all_matched && incoming_.empty()) return;
      if (!barrier && outgoing_.empty()) MPI_Ibarrier(world_, &barrier.emplace().request);
    }
  }

  void abort() override { MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE); }

 private:
  // A long message moves only while its sender is inside MPI, so receiving does not wait for it.
  void progress() {
    outgoing_.remove_if([](Transfer& transfer) { return transfer.complete(); });
    for (;;) {
      int found = 0;
      MPI_Message handle = MPI_MESSAGE_NULL;
      MPI_Status status;
      MPI_Improbe(MPI_ANY_SOURCE, 0, world_, &found, &handle, &status);
      // Open MPI looks before it reads the network, so only a second miss means there is nothing.
      if (found == 0) MPI_Improbe(MPI_ANY_SOURCE, 0, world_, &found, &handle, &status);
      if (found == 0) return;
      int count = 0;
      MPI_Get_count(&status, MPI_BYTE, &count);
      Transfer& transfer = incoming_.emplace_back();
      transfer.bytes.resize(count);
      MPI_Imrecv(transfer.bytes.data(), count, MPI_BYTE, &handle, &transfer.request);
    }
  }

  MPI_Comm world_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  std::list<Transfer> outgoing_;
  std::list<Transfer> incoming_;
};

}  // namespace

std::unique_ptr<Link> link_ranks() {
  int started = 0;
  MPI_Initialized(&started);
  if (started == 0) {
    prepare_launched_mpi();
    MPI_Init(nullptr, nullptr);
  }
  return std::make_unique<MpiLink>();
}

void finalize_mpi() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (started != 0 && ended == 0) MPI_Finalize();
}

}  // namespace apsis::parallel
