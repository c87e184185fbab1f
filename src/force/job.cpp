#include "force/job.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "force/cost.hpp"
#include "force/reduction.hpp"
#include "modes/limits.hpp"

namespace apsis {

namespace {

class MultipoleJob final : public Job {
 public:
  explicit MultipoleJob(const Problem& problem)
      : problem_(problem),
        expected_l_(expected_lmax(problem)),
        highest_l_(problem.settings.lmax.value_or(limits::largest_l)) {}

  std::optional<Block> draw(bool speculate) override {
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

  void accept(const Block& block, std::span<const double> data) override {
    if (!wants(block)) return;
    if (block.attempt > attempt_.number()) start(Attempt(block.attempt));  // a replay
    if (block.l <= done_l_ || waiting_.contains(block)) return;
    const BlockResult& result =
        waiting_.emplace(block, BlockResult::unpack(data, reduction().sample_count(block.l)))
            .first->second;
    modes_ += static_cast<long long>(result.modes);
    work_ += block_cost(problem_, block.l);
    while (!finished_ && reduce_next_l()) decide();
  }

  [[nodiscard]] bool wants(const Block& block) const override {
    return !finished_ && block.attempt >= attempt_.number() && block.l >= 0 &&
           block.l <= highest_l_ && block.m >= 0 && block.m <= highest_m(block.l);
  }

  [[nodiscard]] bool finished() const override { return finished_; }

  [[nodiscard]] Progress progress() const override {
    double expected = 0;
    for (int l = 0; l <= std::min(highest_l_, std::max(expected_l_ + 1, done_l_ + 1)); ++l) {
      expected += (highest_m(l) + 1) * block_cost(problem_, l);
    }
    return {done_l_, modes_, finished_ ? 1 : std::min(0.99, work_ / expected)};
  }

  [[nodiscard]] Result result() override {
    if (!finished_) throw std::logic_error("the job is not finished");
    ForceResult result = reduction_->result();
    if (attempt_.fell_back) {
      result.notes.emplace_back(
          "the effective source cannot reach this tolerance here, so the point source was used");
    }
    return Result::of(std::move(result));
  }

 private:
  static constexpr int most_refinements = 3;

  /// For fluxes alone a block is a whole l, which finds for itself the m that matter.
  [[nodiscard]] int highest_m(int l) const { return problem_.kind == Kind::fluxes ? 0 : l; }

  Reduction& reduction() {
    if (!reduction_) reduction_ = std::make_unique<Reduction>(problem_, attempt_);
    return *reduction_;
  }

  void start(const Attempt& attempt) {
    attempt_ = attempt;
    reduction_.reset();
    waiting_.clear();
    cursor_ = {attempt.number(), 0, 0};
    done_l_ = -1;
    modes_ = 0;
    work_ = 0;
  }

  /// Sums the next l in order of m, if it is all in.
  bool reduce_next_l() {
    const auto end = waiting_.lower_bound({attempt_.number(), done_l_ + 2, 0});
    if (std::distance(waiting_.begin(), end) <= highest_m(done_l_ + 1)) return false;
    BlockResult multipole;
    for (auto block = waiting_.begin(); block != end; ++block) multipole.add(block->second);
    waiting_.erase(waiting_.begin(), end);
    reduction().add(std::move(multipole));
    ++done_l_;
    return true;
  }

  void decide() {
    if (done_l_ < std::min(4, highest_l_)) return;
    const Reduction::Verdict verdict = reduction().verdict();
    Attempt next = attempt_;
    if (verdict.more_samples && attempt_.refinements < most_refinements) {
      ++next.refinements;
    } else if (done_l_ < highest_l_ && (verdict.more_l || problem_.settings.lmax)) {
      return;
    } else if (!verdict.misses.empty() && !verdict.more_l && problem_.kind == Kind::force &&
               problem_.settings.method == Method::automatic) {
      next.fell_back = true;
    }
    finished_ = next.number() == attempt_.number();
    if (!finished_) start(next);
  }

  Problem problem_;
  int expected_l_;
  int highest_l_;
  Attempt attempt_{0};
  std::unique_ptr<Reduction> reduction_;
  std::map<Block, BlockResult> waiting_;  ///< accepted, but of an l that is not yet whole
  Block cursor_;                          ///< the next to hand out
  int done_l_ = -1;
  long long modes_ = 0;
  double work_ = 0;
  bool finished_ = false;
};

std::unique_ptr<Job> start_multipoles(const Problem& problem) {
  validate(problem.orbit, problem.settings);
  return std::make_unique<MultipoleJob>(problem);
}

}  // namespace

const JobKind force_jobs{.block_format = 1,
                         .estimated_seconds = estimated_seconds,
                         .start = start_multipoles,
                         .make_worker = make_force_worker};
const JobKind flux_jobs{.block_format = 1,
                        .estimated_seconds = estimated_seconds,
                        .start = start_multipoles,
                        .make_worker = make_force_worker};

}  // namespace apsis
