#pragma once

// What ranks say to one another. The dispatcher, on the first rank, gives each orbit to an owner
// and sends spare ranks to help. An owner keeps its orbit's Job and hands out the blocks, to itself
// too, so that no single rank sees all the traffic. Messages from one rank to another stay in
// order.

#include <functional>
#include <string>
#include <string_view>
#include <variant>

#include "job/job.hpp"

namespace apsis::parallel {

inline constexpr int first_rank = 0;

enum class Outcome {
  converged,
  flagged,  ///< finished, but misses the tolerance
  failed,   ///< this orbit alone cannot be computed
  stopped,  ///< saved, to be resumed
  unsaved,  ///< the file system failed, which ends the run
};

/// Dispatcher to an idle rank: own this orbit. The text says where its work is kept.
struct Open {
  int orbit = 0;  ///< here and below, an index into the dispatcher's plan
  Problem problem;
  double save_interval = 0;
};

/// Dispatcher to owner: this idle rank is yours until you release it.
struct Enlist {
  int orbit = 0;
  int helper = 0;
  bool speculate = false;  ///< nothing better is left for it than blocks that may be unwanted
};

/// Owner to helper.
struct Task {
  int orbit = 0;
  int owner = 0;
  Problem problem;
  Block block;
  BlockData input{};
};

/// Helper to owner, with the block's data, or with the reason for its failure as text.
struct Computed {
  int orbit = 0;
  int helper = 0;
  Block block;
  double seconds = 0;
  bool failed = false;
};

/// Owner to helper: drop every task of this orbit.
struct Cancel {
  int orbit = 0;
};

/// Owner to dispatcher: there is no block for this helper.
struct Release {
  Enlist enlistment;
};

/// Owner to dispatcher.
struct Advanced {
  int orbit = 0;
  Job::Progress progress;
};

/// Owner to dispatcher, after which the owner is idle. The text holds notes or a reason.
struct Closed {
  int orbit = 0;
  Outcome outcome = Outcome::stopped;
  Job::Progress progress;
  double seconds = 0;  ///< that its blocks took in this run, on all ranks
};

struct RequestStop {};  ///< any rank to dispatcher
struct Stop {};         ///< dispatcher to owner: save and close
struct Exit {};         ///< first rank to all others

struct Message {
  using Body = std::variant<Open, Enlist, Task, Computed, Cancel, Release, Advanced, Closed,
                            RequestStop, Stop, Exit>;

  Body body;
  std::string text{};
  BlockData data{};
};

/// For another process of the same program.
[[nodiscard]] std::string to_bytes(Message message);
[[nodiscard]] Message from_bytes(std::string_view bytes);

/// Queues a message for a rank, which may be the sender. It is never handled within the call.
using Post = std::function<void(int to, Message message)>;

}  // namespace apsis::parallel
