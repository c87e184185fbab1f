#include "force/multipole_job.hpp"

#include <algorithm>

#include "force/plan.hpp"
#include "modes/limits.hpp"

namespace apsis {
namespace {

const Problem& validated(const Problem& problem) {
  validate(problem.orbit, problem.settings);
  return problem;
}

}  // namespace

MultipoleJob::MultipoleJob(const Problem& problem)
    : problem_(validated(problem)),
      expected_l_(expected_lmax(problem)),
      highest_l_(problem.settings.lmax.value_or(limits::largest_l)) {}

std::optional<Block> MultipoleJob::draw(bool speculate) {
  const int limit =
      speculate ? std::max(expected_l_, done_l_) + 8 : std::max(expected_l_, done_l_ + 1);
  while (!finished_ && cursor_.l <= std::min(limit, highest_l_)) {
    const Block block = cursor_;
    // Large m first: they take longest.
    cursor_ = block.m > 0 ? Block{block.attempt, block.l, block.m - 1}
                          : Block{block.attempt, block.l + 1, highest_m(block.l + 1)};
    if (block.l > done_l_ && !waiting_.contains(block)) return block;
  }
  return std::nullopt;
}

void MultipoleJob::accept(const Block& block, std::span<const double> data) {
  if (!wants(block)) return;
  if (block.attempt > attempt_) start_over(block.attempt);  // a replay
  if (block.l <= done_l_ || waiting_.contains(block)) return;
  const BlockResult& result =
      waiting_.emplace(block, BlockResult::unpack(data, sample_count(block.l))).first->second;
  modes_ += static_cast<long long>(result.modes);
  work_ += seconds(block.l, block.m);
  while (!finished_ && reduce_next_l()) {
    if (done_l_ >= std::min(4, highest_l_)) decide();  // fewer show no trend
  }
}

bool MultipoleJob::wants(const Block& block) const {
  return !finished_ && block.attempt >= attempt_ && block.l >= 0 && block.l <= highest_l_ &&
         block.m >= 0 && block.m <= highest_m(block.l);
}

Job::Progress MultipoleJob::progress() const {
  double expected = 0;
  for (int l = 0; l <= std::min(highest_l_, std::max(expected_l_, done_l_) + 1); ++l) {
    for (int m = 0; m <= highest_m(l); ++m) expected += seconds(l, m);
  }
  return {done_l_, modes_, finished_ ? 1 : std::min(0.99, work_ / expected)};
}

bool MultipoleJob::goes_on(bool more_l) const {
  return done_l_ < highest_l_ && (more_l || problem_.settings.lmax);
}

void MultipoleJob::start_over(int attempt) {
  attempt_ = attempt;
  clear();
  waiting_.clear();
  cursor_ = {attempt, 0, 0};
  done_l_ = -1;
  modes_ = 0;
  work_ = 0;
}

bool MultipoleJob::reduce_next_l() {
  const auto end = waiting_.lower_bound({attempt_, done_l_ + 2, 0});
  if (std::distance(waiting_.begin(), end) <= highest_m(done_l_ + 1)) return false;
  BlockResult multipole;
  for (auto block = waiting_.begin(); block != end; ++block) multipole.add(block->second);
  waiting_.erase(waiting_.begin(), end);
  add(multipole);
  ++done_l_;
  return true;
}

}  // namespace apsis
