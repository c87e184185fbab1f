#pragma once

#include <optional>

#include "grid/run_folder.hpp"
#include "grid/shard.hpp"
#include "input/run_file.hpp"
#include "parallel/work.hpp"

namespace apsis::grid {

/// Of every orbit of the run, apart from the orbit itself.
[[nodiscard]] Problem problem_of(const RunFile& run);

/// What a run would take, found without writing anything.
struct Forecast {
  Survey survey;     ///< of the shard
  double bytes = 0;  ///< of the whole finished folder
};

/// Throws InputError where GridRun would.
[[nodiscard]] Forecast forecast(const RunFile& run, const RunFolder& folder, const Shard& shard,
                                const Warn& warn);

/// The OpenWork of every rank in a grid.
[[nodiscard]] std::unique_ptr<parallel::Work> open_grid_work(const Problem& problem,
                                                             const std::string& place);

/// One job's hold on its shard of a folder. It lives on the first rank.
class GridRun {
 public:
  /// Throws InputError, having changed nothing, if the run contradicts the stored work or another
  /// job is at it.
  GridRun(RunFile run, RunFolder folder, const Shard& shard, Warn warn);

  /// Of the shard, read afresh.
  [[nodiscard]] Survey survey();
  [[nodiscard]] parallel::Plan plan(const Survey& survey) const;

  [[nodiscard]] Presence& presence() { return *presence_; }

  /// Writes the table if every orbit of every shard has finished or failed, and says whether.
  [[nodiscard]] bool write_table();

 private:
  void claim();

  RunFile run_;
  RunFolder folder_;
  Problem problem_;
  Range range_;
  std::vector<Orbit> orbits_;  ///< of the shard
  Warn warn_;
  std::optional<LockFile> lock_;
  std::optional<Presence> presence_;
};

}  // namespace apsis::grid
