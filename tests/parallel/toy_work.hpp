#pragma once

// A stand-in for Job whose every turn a test can choose. It expects blocks up to one l and finishes
// at another, may start over once, and sums its blocks in a way that rounding makes depend on
// order.

#include <cmath>
#include <map>
#include <stdexcept>

#include "apsis/error.hpp"
#include "parallel/work.hpp"

namespace apsis::parallel {

struct Toy {
  int expected_l = 6;
  int final_l = 6;
  int restart_l = -1;      ///< attempt 0 ends here
  int failing_l = -1;      ///< from here on, blocks with m > 0 cannot be computed
  bool rejects = false;    ///< accept throws
  bool full_disk = false;  ///< conclude throws
};

/// A toy travels as an index, in the place of p.
inline Orbit toy_orbit(std::size_t index) { return {static_cast<double>(index), 0}; }
inline std::size_t toy_index(const Orbit& orbit) { return static_cast<std::size_t>(orbit.p); }

inline BlockData toy_block(const Toy& toy, const Block& block, std::size_t size = 1) {
  if (toy.failing_l >= 0 && block.l >= toy.failing_l && block.m > 0) {
    throw std::runtime_error("no such mode");
  }
  return BlockData(size, std::sin(1.0 + block.attempt + 7 * block.l + 3 * block.m));
}

inline double toy_sum(const Toy& toy) {
  double sum = 0;
  for (int l = 0; l <= toy.final_l; ++l) {
    for (int m = 0; m <= l; ++m) sum += toy_block({}, {toy.restart_l < 0 ? 0 : 1, l, m}).back();
  }
  return sum;
}

class ToyWork final : public Work {
 public:
  using Blocks = std::map<Block, double>;
  static constexpr int largest_l = 60;

  /// `disk` holds what is saved; `keep` takes the sum.
  ToyWork(const Toy& toy, Blocks& disk, std::function<void(double)> keep)
      : toy_(toy), disk_(&disk), keep_(std::move(keep)) {}

  std::optional<Block> draw(bool speculate) override {
    while (blocks_.contains(next_)) step(next_);
    const int last_l = speculate ? largest_l : std::max(toy_.expected_l, missing_.l);
    if (next_.l > last_l) return std::nullopt;
    const Block block = next_;
    step(next_);
    return block;
  }

  [[nodiscard]] BlockData input(const Block& /*block*/) const override { return {}; }

  void accept(const Block& block, std::span<const double> data, double /*seconds*/) override {
    if (toy_.rejects) throw std::runtime_error("a block makes no sense");
    if (!blocks_.emplace(block, data.back()).second) throw std::logic_error("a block came twice");
    const auto last_l = [&] { return may_restart() ? toy_.restart_l : toy_.final_l; };
    while (missing_.l <= last_l() && blocks_.contains(missing_)) step(missing_);
    if (may_restart() && missing_.l > toy_.restart_l) next_ = missing_ = {1, 0, 0};
  }

  [[nodiscard]] bool wants(const Block& block) const override {
    return !finished() && block.attempt == missing_.attempt;
  }
  [[nodiscard]] bool finished() const override {
    return !may_restart() && missing_.l > toy_.final_l;
  }
  [[nodiscard]] Job::Progress progress() const override {
    const auto count = static_cast<double>(blocks_.size());
    const double expected = (toy_.expected_l + 1) * (toy_.expected_l + 2) / 2.0;
    return {missing_.l - 1, static_cast<long long>(count),
            std::min(std::pow(count / expected, 1.5), 1.0)};
  }

  void resume() override {
    for (const auto& [block, value] : *disk_) {
      if (wants(block)) accept(block, {&value, 1}, 0);
    }
  }
  void save() override { *disk_ = blocks_; }

  Verdict conclude() override {
    if (toy_.full_disk) throw FileError("the disk is full");
    double sum = 0;
    for (const auto& [block, value] : blocks_) {
      if (block.attempt == missing_.attempt && block.l <= toy_.final_l) sum += value;
    }
    keep_(sum);
    return {true, std::to_string(sum)};
  }

 private:
  static void step(Block& block) {
    if (++block.m > block.l) block = {block.attempt, block.l + 1, 0};
  }
  [[nodiscard]] bool may_restart() const { return missing_.attempt == 0 && toy_.restart_l >= 0; }

  Toy toy_;
  Blocks* disk_;
  std::function<void(double)> keep_;
  Blocks blocks_;
  Block next_;
  Block missing_;  ///< the first that is not in
};

}  // namespace apsis::parallel
