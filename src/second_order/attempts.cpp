#include "second_order/attempts.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "second_order/cost.hpp"
#include "second_order/multipole.hpp"

namespace apsis::second_order {
namespace {

enum Phase : int { fields, products };

/// The parts of the second phase are the panels, which take longest, and then the samples.
std::size_t part_count(const Layout& layout) {
  return layout.outside.size() + layout.samples.size();
}

class AttemptsJob final : public Job {
 public:
  AttemptsJob(Problem problem, Planner planner)
      : problem_(std::move(problem)), planner_(std::move(planner)) {}

  std::optional<Block> draw(bool /*speculate*/) override {
    if (!plan_ && !finished_) start(0);
    while (!finished_ && drawn_ < (fields_are_in() ? blocks_.size() : field_count())) {
      const Block& block = blocks_[drawn_++];
      if (!data_.contains(block)) return block;
    }
    return std::nullopt;
  }

  [[nodiscard]] BlockData input(const Block& block) const override {
    if (block.phase == fields) return {};
    const std::size_t section = (block.part + layout().samples.size()) % part_count(layout());
    std::vector<Section> modes;
    for (std::size_t n = 0; n < field_count(); ++n) {
      modes.push_back(split(data_.at(blocks_[n]))[first_input_section + section]);
    }
    return join(modes);
  }

  void accept(const Block& block, std::span<const double> data) override {
    if (!wants(block)) return;
    if (!plan_ || block.attempt > attempt_) start(block.attempt);  // a replay
    if (!std::ranges::binary_search(blocks_, block) || data_.contains(block)) return;
    if (!std::ranges::all_of(data, [](double x) { return std::isfinite(x); })) {
      throw std::runtime_error("a block of second order is not finite");
    }
    if (block.phase == fields) count_field(block, split(data));
    data_.emplace(block, BlockData(data.begin(), data.end()));
    if (data_.size() == blocks_.size()) decide();
  }

  [[nodiscard]] bool wants(const Block& block) const override {
    return !finished_ && block.attempt >= attempt_;
  }

  [[nodiscard]] bool finished() const override { return finished_; }

  [[nodiscard]] Progress progress() const override {
    if (finished_) return {layout().resolution.lmax, modes_, 1};
    if (!plan_) return {};
    const Resolution& resolution = layout().resolution;
    const double second_phase = product_seconds(problem_.orbit, resolution);
    const auto parts = static_cast<double>(data_.size() - fields_in_);
    const double done = seconds_ + second_phase * parts / static_cast<double>(part_count(layout()));
    const auto missing = std::ranges::find_if(blocks_, [&](const Block& block) {
      return block.phase > fields || !data_.contains(block);
    });
    return {missing->phase == fields ? missing->l - 1 : resolution.lmax, modes_,
            std::min(0.99, done / (field_seconds(problem_.orbit, resolution) + second_phase))};
  }

  Result result() override { return std::move(best_.value().result); }

 private:
  static constexpr int most_attempts = 4;

  [[nodiscard]] const Layout& layout() const { return plan_->layout(); }
  [[nodiscard]] std::size_t field_count() const { return mode_count(layout().resolution.lmax); }
  [[nodiscard]] bool fields_are_in() const { return fields_in_ == field_count(); }

  void start(int attempt) { start(attempt, planner_(problem_, attempt, {})); }

  void start(int attempt, std::unique_ptr<Attempt> plan) {
    attempt_ = attempt;
    plan_ = std::move(plan);
    data_.clear();
    blocks_.clear();
    for (int l = 0; l <= layout().resolution.lmax; ++l) {
      for (int m = 0; m <= l; ++m) blocks_.push_back({attempt, l, m, fields});
    }
    for (int part = 0; part < static_cast<int>(part_count(layout())); ++part) {
      blocks_.push_back({attempt, 0, 0, products, part});
    }
    drawn_ = fields_in_ = 0;
    modes_ = 0;
    seconds_ = 0;
  }

  void count_field(const Block& block, const std::vector<Section>& sections) {
    if (sections.size() != first_input_section + part_count(layout())) {
      throw std::runtime_error("a block of second order does not fit its orbit");
    }
    MultipoleSummary summary;
    SectionReader(sections[summary_section]).read(summary);
    ++fields_in_;
    modes_ += static_cast<long long>(summary.modes);
    seconds_ += multipole_seconds(problem_.orbit, layout().resolution, block.l);
  }

  [[nodiscard]] Verdict reduced() const {
    std::vector<Section> all;
    for (const auto& [block, data] : data_) all.emplace_back(data);
    const auto parts = std::span(all).subspan(field_count());
    const std::size_t panels = layout().outside.size();
    return plan_->reduce(std::span(all).first(field_count()), parts.first(panels),
                         parts.subspan(panels));
  }

  /// Refines every axis that takes a large share of a missed tolerance, while that helps.
  void decide() {
    Verdict verdict = reduced();
    int next = attempt_;
    const double share = 0.3 * std::min(1.0, std::ranges::max(verdict.excess));
    for (const Axis axis : {split_tail, test_tail, in_time, in_radius}) {
      if (verdict.excess[axis] >= share) next = refined(next, axis);
    }
    const bool helped = !best_ || verdict.worst < 0.7 * best_->worst;
    const bool done = verdict.result.converged;
    if (!best_ || done || verdict.worst < best_->worst) best_ = std::move(verdict);
    if (!done && helped && ++attempts_ < most_attempts) {
      std::unique_ptr<Attempt> finer = planner_(problem_, next, {});
      if (field_bytes(finer->layout()) <= most_bytes) return start(next, std::move(finer));
    }
    finished_ = true;
    data_.clear();
  }

  Problem problem_;
  Planner planner_;
  int attempt_ = 0;
  int attempts_ = 0;
  std::unique_ptr<Attempt> plan_;
  std::vector<Block> blocks_;  ///< of this attempt, in order
  std::map<Block, BlockData> data_;
  std::size_t drawn_ = 0;
  std::size_t fields_in_ = 0;
  long long modes_ = 0;
  double seconds_ = 0;  ///< expected of the fields that are in
  std::optional<Verdict> best_;
  bool finished_ = false;
};

class AttemptsWorker final : public Worker {
 public:
  explicit AttemptsWorker(Planner planner) : planner_(std::move(planner)) {}

  BlockData compute(const Problem& problem, const Block& block, std::span<const double> input,
                    const Poll& poll) override {
    if (!plan_ || problem != problem_ || block.attempt != attempt_) {
      plan_ = planner_(problem, block.attempt, poll);
      problem_ = problem;
      attempt_ = block.attempt;
    }
    Layout& layout = plan_->layout();
    if (block.phase == fields) return solve_multipole(layout, {block.l, block.m}, sweeper_, poll);
    sphere_.set_poll(poll);
    const std::size_t part = block.part;
    const std::size_t panels = layout.outside.size();
    return part < panels ? plan_->outside(part, split(input), sphere_)
                         : plan_->in_tube(part - panels, split(input), sphere_);
  }

 private:
  Planner planner_;
  Problem problem_;
  int attempt_ = 0;
  std::unique_ptr<Attempt> plan_;
  Sweeper sweeper_;
  SphereProducts sphere_;
};

}  // namespace

std::unique_ptr<Job> attempts_job(const Problem& problem, Planner planner) {
  return std::make_unique<AttemptsJob>(problem, std::move(planner));
}

std::unique_ptr<Worker> attempts_worker(Planner planner) {
  return std::make_unique<AttemptsWorker>(std::move(planner));
}

}  // namespace apsis::second_order
