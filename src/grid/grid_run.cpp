#include "grid/grid_run.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "grid/kinds.hpp"
#include "grid/record_file.hpp"
#include "grid/saved_work.hpp"
#include "storage/pending_file.hpp"

namespace apsis::grid {
namespace {

// A job holds the range of its orbits throughout, and the door while it joins or writes the table.
constexpr Range every_orbit{0, most_orbits};
constexpr Range door{2 * most_orbits, 1};

void require_writable_folder(const std::filesystem::path& folder) {
  std::filesystem::path existing = absolute(folder);
  std::error_code unreadable;
  while (!exists(existing, unreadable) && existing.has_relative_path()) {
    existing = existing.parent_path();
  }
  if (!is_directory(existing)) {
    throw InputError(
        fmt::format("cannot write to {}: {} is not a folder", folder.string(), existing.string()));
  }
  if (::access(existing.c_str(), W_OK | X_OK) != 0) {
    throw InputError(fmt::format("cannot write to {}: {}", folder.string(),
                                 std::generic_category().message(errno)));
  }
}

/// The folder may be one of the user's own, and its names are common words.
void require_no_strangers(const RunFolder& folder) {
  if (exists(folder.orbits_path()) && exists(folder.lock_path())) return;
  if (!exists(folder.manifest_path()) || RecordReader(folder.manifest_path()).next()) return;
  throw InputError(
      fmt::format("{} is not a file of Apsis, and would be overwritten: choose "
                  "another --output",
                  folder.manifest_path().string()));
}

void make_folder(const std::filesystem::path& folder) {
  std::error_code error;
  create_directories(folder, error);
  if (!error) return;
  const std::string message = fmt::format("cannot make {}: {}", folder.string(), error.message());
  if (error == std::errc::no_space_on_device) throw FileError(message);
  throw InputError(message);
}

}  // namespace

Problem problem_of(const RunFile& run) { return {{}, run.header.settings, run.kind}; }

Forecast forecast(const RunFile& run, const RunFolder& folder, const Shard& shard,
                  const Warn& warn) {
  require_writable_folder(folder.root());
  require_no_strangers(folder);
  folder.require_extended_by({problem_of(run), run.orbits});
  Forecast result{folder.survey(problem_of(run), shard.select(run.orbits), warn),
                  empty_table_bytes};
  constexpr double disk_block = 4096;
  for (const Orbit& orbit : run.orbits) {
    const auto row = static_cast<double>(estimated_row_bytes(orbit, run.header));
    // A result keeps whole each mode that its strain is made from: 0.1 MB at e = 0.1, 1.5 MB at
    // 0.7.
    const double modes = run.header.parts.amplitudes ? 1e5 + 3e6 * orbit.e * orbit.e : 0;
    result.bytes += row + disk_block * std::ceil((row + modes) / disk_block);
  }
  return result;
}

std::unique_ptr<parallel::Work> open_grid_work(const Problem& problem, const std::string& place) {
  return std::make_unique<SavedWork>(OrbitFiles::in_folder(place, problem));
}

GridRun::GridRun(RunFile run, RunFolder folder, const Shard& shard, Warn warn)
    : run_(std::move(run)),
      folder_(std::move(folder)),
      problem_(problem_of(run_)),
      range_(shard.range(run_.orbits.size())),
      orbits_(shard.select(run_.orbits)),
      warn_(std::move(warn)) {
  require_writable_folder(folder_.root());
  require_no_strangers(folder_);
  if (!exists(folder_.lock_path())) folder_.require_extended_by({problem_, run_.orbits});
  make_folder(folder_.root());
  lock_.emplace(folder_.lock_path(), LockFile::Access::lock);
  lock_->wait_for(door);
  claim();
  lock_->release(door);
}

void GridRun::claim() {
  const std::string root = folder_.root().string();
  const std::string refusal =
      fmt::format("another job is at work on these orbits in {0}; see apsis status {0}", root);
  if (!lock_->claim(range_)) throw InputError(refusal);
  if (!lock_->effective()) warn_(std::string(no_locks_warning));
  make_folder(folder_.orbits_path());
  make_folder(folder_.jobs_path());
  presence_.emplace(folder_.jobs_path(), range_, refusal, warn_);
  const bool alone = !lock_->held(every_orbit) && presence_->alone();

  const Manifest manifest{problem_, run_.orbits};
  if (folder_.read_manifest(warn_) != manifest) {
    if (!alone) {
      throw InputError(fmt::format("another job is at work in {} from a different run file", root));
    }
    folder_.require_extended_by(manifest);
    write_records(folder_.manifest_path(), std::array{encode(manifest)}, Durability::machine);
  }
  if (alone) {
    for (const auto& path : {folder_.root(), folder_.orbits_path(), folder_.jobs_path()}) {
      remove_pending_files(path);
    }
  }
}

Survey GridRun::survey() {
  return folder_.survey(problem_, orbits_, warn_, [this] { presence_->keep_alive(); });
}

parallel::Plan GridRun::plan(const Survey& survey) const {
  return {problem_, survey.unfinished, folder_.orbits_path().string(), run_.checkpoint_interval};
}

// Behind the door, so that of two shards that end together the later sees all the results.
bool GridRun::write_table() {
  lock_->wait_for(door);
  const auto settled = [&](const Orbit& orbit) {
    presence_->keep_alive();
    const OrbitFiles files = folder_.files(problem_, orbit);
    return files.read_result(warn_) || files.read_failure(warn_);
  };
  const bool complete = std::ranges::all_of(run_.orbits, settled);
  if (complete) {
    TableWriter table(folder_.table_path(), run_.header);
    for (const Orbit& orbit : run_.orbits) {
      presence_->keep_alive();
      const OrbitFiles files = folder_.files(problem_, orbit);
      // A shard that is trying a failed orbit again writes the result before it removes the
      // failure.
      const std::optional<std::string> failure = files.read_failure(warn_);
      if (const std::optional<SavedResult> saved = files.read_result(warn_)) {
        kind_of(problem_).add_row(table, files.problem(), *saved);
        files.remove_unfinished();
      } else if (failure) {
        table.add_failed(orbit, *failure);
      } else {
        throw FileError(fmt::format("the result for {} has gone; run again", describe(orbit)));
      }
    }
    table.commit();
  }
  lock_->release(door);
  return complete;
}

}  // namespace apsis::grid
