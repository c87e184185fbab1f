#pragma once

// What the records of checkpoints hold. A change of any layout raises `checkpoint_format`, and
// keeps the reader of the old one.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "force/job.hpp"

namespace apsis::grid {

/// The first record of each of an orbit's files.
struct Label {
  Problem problem;
  int block_format = apsis::block_format;
};

struct SavedBlock {
  Block block;
  double seconds = 0;
  double fraction = 0;  ///< of the orbit that was done when it came
  BlockData data;
};

/// As much of a result as a table keeps; the orbit and the settings are in the label.
struct SavedResult {
  ForceResult result;
  double seconds = 0;  ///< that its blocks took, over all runs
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
  int ranks = 0;
  double time = 0;          ///< seconds since 1970
  double seconds_left = 0;  ///< of wall time
};

template <class Record>
[[nodiscard]] std::string encode(const Record& record);

/// Throws a std::logic_error if the bytes are no such record.
template <class Record>
[[nodiscard]] Record decode(std::string_view bytes);

}  // namespace apsis::grid
