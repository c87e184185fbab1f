#pragma once

#include <map>

#include "force/block_result.hpp"
#include "job/job.hpp"

namespace apsis {

/// A job that sums over l. It hands out the blocks of each l in turn, and passes on each l, summed
/// in order of m, once it is whole.
class MultipoleJob : public Job {
 public:
  std::optional<Block> draw(bool speculate) override;
  void accept(const Block& block, std::span<const double> data) override;
  [[nodiscard]] bool wants(const Block& block) const override;
  [[nodiscard]] bool finished() const override { return finished_; }
  [[nodiscard]] Progress progress() const override;

 protected:
  /// Throws InputError for a problem outside the limits.
  explicit MultipoleJob(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] int attempt() const { return attempt_; }

  /// The blocks of an l are m = 0 to this.
  [[nodiscard]] virtual int highest_m(int l) const = 0;
  /// How many samples round the orbit a block holds.
  [[nodiscard]] virtual std::size_t sample_count(int l) = 0;
  /// What a block is expected to take.
  [[nodiscard]] virtual double seconds(int l, int m) const = 0;
  /// Takes the next l.
  virtual void add(const BlockResult& multipole) = 0;
  /// Ends the job, starts it over, or does neither to ask for the next l.
  virtual void decide() = 0;
  /// Forgets what was added.
  virtual void clear() = 0;

  /// Whether the sum goes on, given whether its errors ask for that.
  [[nodiscard]] bool goes_on(bool more_l) const;
  void start_over(int attempt);
  void finish() { finished_ = true; }

 private:
  bool reduce_next_l();

  Problem problem_;
  int expected_l_;
  int highest_l_;
  int attempt_ = 0;
  std::map<Block, BlockResult> waiting_;  ///< accepted, but of an l that is not yet whole
  Block cursor_;                          ///< the next to hand out
  int done_l_ = -1;
  long long modes_ = 0;
  double work_ = 0;
  bool finished_ = false;
};

}  // namespace apsis
