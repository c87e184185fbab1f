#include "grid/saved_work.hpp"

#include <utility>

#include "grid/kinds.hpp"

namespace apsis::grid {
namespace {

/// What a disk takes in the 0.25 s that Open MPI 5 leaves between SIGTERM and SIGKILL.
constexpr std::size_t most_unsaved_bytes = 8 << 20;

}  // namespace

SavedWork::SavedWork(OrbitFiles files)
    : JobWork(start_job(files.problem())), files_(std::move(files)) {}

void SavedWork::accept(const Block& block, std::span<const double> data, double seconds) {
  JobWork::accept(block, data, seconds);
  seconds_ += seconds;
  unsaved_.push_back(
      encode(SavedBlock{block, seconds, progress().fraction, {data.begin(), data.end()}}));
  unsaved_bytes_ += unsaved_.back().size();
  if (unsaved_bytes_ > most_unsaved_bytes) save();
}

void SavedWork::resume() {
  const auto replay = [this](const SavedBlock& saved) {
    JobWork::accept(saved.block, saved.data, saved.seconds);
    seconds_ += saved.seconds;
  };
  // The first rank named any damage when it made the plan.
  length_ = files_.read_blocks(replay, keep_quiet);
}

void SavedWork::save() {
  if (unsaved_.empty()) return;
  length_ = files_.add_blocks(length_, std::exchange(unsaved_, {}));
  unsaved_bytes_ = 0;
}

void SavedWork::record_failure(const std::string& reason) {
  save();
  files_.write_failure(reason);
}

void SavedWork::keep(Result&& result) {
  files_.write_result(
      {seconds_, result.converged, result.notes, kind_of(files_.problem()).encode_row(result)});
}

}  // namespace apsis::grid
