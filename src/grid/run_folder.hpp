#pragma once

// The folder of a grid, as anyone may read it at any time. docs/clusters.md lists its files.

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "grid/heartbeat.hpp"
#include "grid/orbit_files.hpp"
#include "parallel/dispatcher.hpp"

namespace apsis::grid {

struct FlaggedOrbit {
  Orbit orbit;
  bool failed = false;  ///< or else it misses the tolerance
  std::string reason;
};

/// How far a set of orbits has come.
struct Survey {
  std::size_t orbits = 0;
  std::size_t finished = 0;  ///< with a result, be it flagged or not
  std::size_t failed = 0;
  std::size_t begun = 0;  ///< neither, but with saved blocks
  std::vector<FlaggedOrbit> flagged;
  /// Those without a result. Failed orbits are among them, since each run tries them again.
  std::vector<parallel::PlannedOrbit> unfinished;
  double estimate = 0;       ///< core-seconds, of all orbits, on the reference machine
  double estimate_left = 0;  ///< the same, less what is saved and what has failed
  double measured = 0;       ///< core-seconds that the saved work took

  [[nodiscard]] std::size_t waiting() const { return orbits - finished - failed; }
  /// Core-seconds, at the pace of the work so far.
  [[nodiscard]] double seconds_left() const;
};

class RunFolder {
 public:
  explicit RunFolder(std::filesystem::path root) : root_(std::move(root)) {}

  [[nodiscard]] const std::filesystem::path& root() const { return root_; }
  [[nodiscard]] std::filesystem::path table_path() const;
  [[nodiscard]] std::filesystem::path manifest_path() const { return root_ / "manifest"; }
  [[nodiscard]] std::filesystem::path lock_path() const { return root_ / "lock"; }
  [[nodiscard]] std::filesystem::path orbits_path() const { return root_ / "orbits"; }
  [[nodiscard]] std::filesystem::path jobs_path() const { return root_ / "jobs"; }

  [[nodiscard]] OrbitFiles files(Problem problem, const Orbit& orbit) const;

  /// Nothing if it is missing or damaged; it can be made again from the run file.
  [[nodiscard]] std::optional<Manifest> read_manifest(const Warn& warn) const;

  /// Throws InputError if a run would overwrite, drop or contradict anything stored.
  void require_extended_by(const Manifest& manifest) const;

  [[nodiscard]] Survey survey(const Problem& problem, std::span<const Orbit> orbits,
                              const Warn& warn, const Poll& poll = {}) const;

  /// Whether the table has just the settings and the orbits of the manifest. Throws FileError if
  /// it cannot be read.
  [[nodiscard]] bool table_answers(const Manifest& manifest) const;

  /// Opens the lock file, so a process that holds a lock on it must not call this.
  [[nodiscard]] std::vector<Heartbeat> running_jobs() const;

 private:
  std::filesystem::path root_;
};

}  // namespace apsis::grid
