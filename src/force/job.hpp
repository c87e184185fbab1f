#pragma once

// One orbit's work, cut into blocks that any process may compute in any order. A Job decides what
// is needed and reduces the results; a Worker computes blocks. Every decision rests on the blocks'
// contents alone, never on their order of arrival, so the result is the same bit for bit however
// the work is shared out, stopped and replayed.

#include <compare>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "apsis/force.hpp"

namespace apsis {

/// The layout and meaning of a block: its numbers, and the samples and puncture that its Plan
/// picks. A block that is merely more accurate keeps the format, since it carries its own errors.
inline constexpr int block_format = 1;

/// Trivially copyable, so that it can travel between ranks as bytes.
struct Problem {
  Orbit orbit;
  Settings settings;
  bool fluxes_only = false;

  friend bool operator==(const Problem&, const Problem&) = default;
};

/// All the frequencies k of one (l, m). A job that must start over, on a finer grid or by another
/// method, names the new plan in `attempt`.
struct Block {
  int attempt = 0;
  int l = 0;
  int m = 0;

  friend auto operator<=>(const Block&, const Block&) = default;
};

/// A computed block. Only Job reads it; others carry and store it.
using BlockData = std::vector<double>;

/// CPU seconds on one core of a 2 GHz AVX-512 Xeon, good to a factor of two. Takes microseconds.
[[nodiscard]] double estimated_seconds(const Problem& problem);

class Job {
 public:
  /// Cheap. Throws InputError for a problem outside the limits.
  explicit Job(const Problem& problem);
  Job(Job&&) noexcept;
  Job& operator=(Job&&) noexcept;
  ~Job();

  /// Hands out a block that is neither out nor accepted. Without `speculate` it offers only those
  /// that the result is expected to need; with it, also higher l that may turn out unwanted.
  [[nodiscard]] std::optional<Block> draw(bool speculate);

  /// Takes a block's data, drawn or not: replaying saved blocks in any order restores a job.
  /// Blocks that are not wanted are ignored. Throws std::runtime_error if the orbit fails.
  void accept(const Block& block, std::span<const double> data);

  /// False once the job is finished or has left the block's attempt behind.
  [[nodiscard]] bool wants(const Block& block) const;

  [[nodiscard]] bool finished() const;

  struct Progress {
    int l = -1;           ///< every block up to this l is in
    long long modes = 0;  ///< (l, m, k) accepted so far
    double fraction = 0;  ///< of the expected work
  };
  [[nodiscard]] Progress progress() const;

  /// Needs finished(). For fluxes alone only the FluxResult base is filled.
  [[nodiscard]] ForceResult result() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// Computes blocks, each a pure function of its arguments. It keeps the set-up (orbit samples,
/// puncture; about 0.1 s) of the last few problems, so a rank does well to stay with an orbit.
class Worker {
 public:
  Worker();
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  [[nodiscard]] BlockData compute(const Problem& problem, const Block& block,
                                  const Poll& poll = {});

 private:
  class Cache;
  std::unique_ptr<Cache> cache_;
};

}  // namespace apsis
