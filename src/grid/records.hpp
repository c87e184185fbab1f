#pragma once

// What the records of checkpoints hold. A change of any layout raises `checkpoint_format`, and
// keeps the reader of the old one. Format 2 adds fields only where a record of format 1 ends, or
// for kinds of job that it lacked.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "job/job.hpp"

namespace apsis::grid {

/// The first record of each of an orbit's files.
struct Label {
  Problem problem;
  int block_format = 0;  ///< of its kind
};

struct SavedBlock {
  Block block;
  double seconds = 0;
  double fraction = 0;  ///< of the orbit that was done when it came
  BlockData data;
};

/// The orbit and the settings are in the label.
struct SavedResult {
  double seconds = 0;  ///< that its blocks took, over all runs
  bool converged = false;
  std::vector<std::string> notes;
  std::string body;  ///< the encoded result of its kind: as much of the rest as a table keeps
};

/// What a folder is to hold in the end.
struct Manifest {
  Problem problem;  ///< apart from the orbit
  std::vector<Orbit> orbits;

  friend bool operator==(const Manifest&, const Manifest&) = default;
};

/// A running job's latest word.
struct Heartbeat {
  std::int64_t first = 0;  ///< the range of the lock that it holds
  std::int64_t count = 0;
  std::string host;
  int ranks = 0;            ///< 0 until the job has begun to compute
  double time = 0;          ///< seconds since 1970
  double seconds_left = 0;  ///< of wall time
  int process = 0;          ///< of the first rank, on the host
  std::string birth;        ///< when that process began, in the host's own words
};

template <class Record>
[[nodiscard]] std::string encode(Record record);

/// Throws a std::logic_error if the bytes are no such record.
template <class Record>
[[nodiscard]] Record decode(std::string_view bytes);

}  // namespace apsis::grid
