#pragma once

// One orbit's work, cut into blocks that any process may compute. A Job decides what is needed and
// reduces the results; a Worker computes blocks. Every decision rests on the blocks' contents
// alone, never on their order of arrival, so the result is the same bit for bit however the work is
// shared out, stopped and replayed. Ranks, checkpoints and grids know a kind of job by this header
// alone.

#include <any>
#include <compare>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "apsis/force.hpp"
#include "job/kind.hpp"

namespace apsis {

/// All that a result depends on.
struct Problem {
  Orbit orbit;
  Settings settings;
  Kind kind = Kind::force;
  std::vector<double> details{};  ///< what else the kind needs, such as times and radii

  friend bool operator==(const Problem&, const Problem&) = default;
};

/// The name of a piece of work, most often all the frequencies k of one (l, m). The kind gives the
/// numbers their meaning.
struct Block {
  int attempt = 0;  ///< raised by a job that must start over, on a finer grid or by another method
  int l = 0;
  int m = 0;
  int phase = 0;  ///< the blocks of a later phase may take those of earlier ones as input
  int part = 0;   ///< of an (l, m) that is cut further
  int job = 0;    ///< of several that run as one

  friend bool operator==(const Block&, const Block&) = default;
  /// Once a block has failed, only those before it are still computed.
  friend std::strong_ordering operator<=>(const Block& a, const Block& b) {
    return std::tie(a.job, a.attempt, a.phase, a.l, a.m, a.part) <=>
           std::tie(b.job, b.attempt, b.phase, b.l, b.m, b.part);
  }
};

/// The input or the output of a block, of up to 2 GB. Only its kind reads it.
using BlockData = std::vector<double>;

/// What a job ends with.
struct Result {
  bool converged = false;
  std::vector<std::string> notes;
  std::any value;  ///< the kind's own result, such as a ForceResult

  template <class Value>
  [[nodiscard]] static Result of(Value own) {
    return {own.converged, own.notes, std::move(own)};
  }
  template <class Value>
  [[nodiscard]] const Value& as() const {
    return std::any_cast<const Value&>(value);
  }
};

class Job {
 public:
  Job() = default;
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  virtual ~Job() = default;

  /// Hands out a block that is neither out nor accepted; nothing while it waits for those that are
  /// out. Without `speculate` it offers only blocks that the result is expected to need; with it,
  /// also some that may turn out unwanted.
  [[nodiscard]] virtual std::optional<Block> draw(bool speculate) = 0;

  /// What the worker of a block needs from earlier blocks. Asked of a drawn block that is wanted.
  [[nodiscard]] virtual BlockData input(const Block& /*block*/) const { return {}; }

  /// Takes a block's data, drawn or not: accepting the saved blocks again, in the order in which
  /// they came, restores a job. Blocks that are not wanted are ignored. Throws std::runtime_error
  /// if the orbit fails.
  virtual void accept(const Block& block, std::span<const double> data) = 0;

  /// False once the job is finished or has left the block behind.
  [[nodiscard]] virtual bool wants(const Block& block) const = 0;

  [[nodiscard]] virtual bool finished() const = 0;

  struct Progress {
    int l = -1;           ///< every mode up to this l is in
    long long modes = 0;  ///< (l, m, k) accepted so far
    double fraction = 0;  ///< of the expected work
  };
  [[nodiscard]] virtual Progress progress() const = 0;

  /// Needs finished(), and is called once.
  [[nodiscard]] virtual Result result() = 0;
};

/// Computes blocks, each a pure function of its arguments. It may keep the set-up of the last few
/// problems, so a rank does well to stay with an orbit.
class Worker {
 public:
  Worker() = default;
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  virtual ~Worker() = default;

  /// Calls `poll`, which may be empty, every few milliseconds: the rank answers the others from
  /// within it, and abandons the block by throwing from it.
  [[nodiscard]] virtual BlockData compute(const Problem& problem, const Block& block,
                                          std::span<const double> input, const Poll& poll) = 0;
};

/// How the jobs of one Kind are run. grid/kinds.cpp lists them all.
struct JobKind {
  /// The layout and meaning of its blocks, which checkpoints keep. A block that is merely more
  /// accurate keeps the format, since it carries its own errors.
  int block_format;
  /// CPU seconds on one core, good to a factor of two. Takes microseconds.
  double (*estimated_seconds)(const Problem&);
  /// Cheap. Throws InputError for a problem outside the limits.
  std::unique_ptr<Job> (*start)(const Problem&);
  std::unique_ptr<Worker> (*make_worker)();
};

/// Runs a whole job in the calling thread.
[[nodiscard]] Result run_alone(const JobKind& kind, const Problem& problem, const Poll& poll);

/// The same, for a caller who knows the type of the result.
template <class Value>
[[nodiscard]] Value run_alone(const JobKind& kind, const Problem& problem, const Poll& poll) {
  return std::any_cast<Value>(run_alone(kind, problem, poll).value);
}

}  // namespace apsis
