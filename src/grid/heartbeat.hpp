#pragma once

// How jobs know of one another where locks cannot tell them: on a file system that has none, or
// whose locks hold on one node alone. Each job keeps a file, and rewrites it every few seconds.

#include <filesystem>
#include <vector>

#include "grid/lock_file.hpp"
#include "grid/orbit_files.hpp"

namespace apsis::grid {

/// Seconds since 1970, the time of a Heartbeat.
[[nodiscard]] double calendar_seconds();

/// The jobs of a folder that hold their locks, whose process runs on this node, or that were heard
/// from on another node in the last minute; in the order of their ranges.
[[nodiscard]] std::vector<Heartbeat> running_jobs(const std::filesystem::path& folder,
                                                  const LockFile& lock);

/// This job's heartbeat, which ends with it.
class Presence {
 public:
  /// Waits, for at most a minute, until every other job on the range has proved alive or dead.
  /// Throws InputError(refusal) if one is alive.
  Presence(const std::filesystem::path& folder, const Range& range, const std::string& refusal,
           const Warn& warn);
  Presence(const Presence&) = delete;
  Presence& operator=(const Presence&) = delete;
  ~Presence();

  /// Whether no other job, on any range, is heard in the folder.
  [[nodiscard]] bool alone() const;

  /// To be called at least every few seconds; it writes only when that is due.
  void announce(int ranks, double seconds_left);
  /// The same, with nothing new to say.
  void keep_alive() { announce(beat_.ranks, beat_.seconds_left); }

 private:
  Heartbeat beat_;
  std::filesystem::path file_;
};

}  // namespace apsis::grid
