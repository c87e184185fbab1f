#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "grid/descriptor.hpp"

namespace apsis::grid {

struct Range {
  std::int64_t first = 0;
  std::int64_t count = 1;
};

/// The ranks of a killed mpirun outlive it by up to a second.
inline constexpr double dying_seconds = 2;

/// Locks on ranges of an empty file. The kernel holds them for the process, so they end with it
/// however it dies. A process must open a lock file only once at a time.
class LockFile {
 public:
  enum class Access { inspect, lock };
  LockFile(const std::filesystem::path& path, Access access);

  /// False if another process keeps part of the range for longer than a killed job takes to die.
  [[nodiscard]] bool claim(const Range& range);
  void wait_for(const Range& range);
  void release(const Range& range);

  /// Whether another process is known to hold any of the range.
  [[nodiscard]] bool held(const Range& range) const;
  /// Whether one is known to hold just that range, as one lock.
  [[nodiscard]] bool held_exactly(const Range& range) const;

  /// False once the file system has turned out to have no locks, so that every claim succeeds.
  [[nodiscard]] bool effective() const { return effective_; }

 private:
  bool set(int command, short type, const Range& range);
  [[nodiscard]] std::optional<struct flock> holder(const Range& range) const;

  Descriptor file_;
  bool effective_ = true;
};

inline constexpr std::string_view no_locks_warning =
    "this file system has no locks, so only their heartbeats keep two jobs from the same work";

}  // namespace apsis::grid
