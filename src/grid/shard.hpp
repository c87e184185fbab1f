#pragma once

#include <string_view>
#include <vector>

#include "apsis/orbit.hpp"
#include "grid/lock_file.hpp"

namespace apsis::grid {

/// One of `count` parts of a run, about equal in cost, for jobs that run side by side. Each is a
/// range of one fixed order of the orbits, so two shards overlap just when their ranges do.
struct Shard {
  int index = 0;
  int count = 1;

  /// Reads "INDEX/COUNT". Throws InputError.
  [[nodiscard]] static Shard parse(std::string_view text);

  /// Throws InputError if there are more shards than orbits.
  [[nodiscard]] Range range(std::size_t orbits) const;
  [[nodiscard]] std::vector<Orbit> select(const std::vector<Orbit>& orbits) const;
};

}  // namespace apsis::grid
