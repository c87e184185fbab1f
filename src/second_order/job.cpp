#include "second_order/job.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "modes/limits.hpp"
#include "second_order/cost.hpp"
#include "second_order/reduction.hpp"

namespace apsis {
namespace second_order {
namespace {

enum Phase : int { fields, products };

std::unique_ptr<Layout> layout_of(const Problem& problem, int attempt) {
  return std::make_unique<Layout>(problem.orbit,
                                  Resolution(problem.orbit, problem.settings.tolerance, attempt));
}

/// The parts of the second phase are the panels, which take longest, and then the samples.
std::size_t part_count(const Layout& layout) {
  return layout.outside.size() + layout.samples.size();
}

class SecondOrderJob final : public Job {
 public:
  explicit SecondOrderJob(Problem problem) : problem_(std::move(problem)) {
    validate(problem_.orbit, SecondOrderSettings{problem_.settings.tolerance});
  }

  std::optional<Block> draw(bool /*speculate*/) override {
    if (!layout_ && !finished_) start(0);
    while (!finished_ && drawn_ < (fields_are_in() ? blocks_.size() : field_count())) {
      const Block& block = blocks_[drawn_++];
      if (!data_.contains(block)) return block;
    }
    return std::nullopt;
  }

  [[nodiscard]] BlockData input(const Block& block) const override {
    if (block.phase == fields) return {};
    const std::size_t section = (block.part + layout_->samples.size()) % part_count(*layout_);
    std::vector<Section> modes;
    for (std::size_t n = 0; n < field_count(); ++n) {
      modes.push_back(split(data_.at(blocks_[n]))[first_input_section + section]);
    }
    return join(modes);
  }

  void accept(const Block& block, std::span<const double> data) override {
    if (!wants(block)) return;
    if (!layout_ || block.attempt > attempt_) start(block.attempt);  // a replay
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
    if (finished_) return {best_->result.lmax, best_->result.modes, 1};
    if (!layout_) return {};
    const Resolution& resolution = layout_->resolution;
    const double second_phase = product_seconds(problem_.orbit, resolution);
    const auto parts = static_cast<double>(data_.size() - fields_in_);
    const double done = seconds_ + second_phase * parts / static_cast<double>(part_count(*layout_));
    const auto missing = std::ranges::find_if(blocks_, [&](const Block& block) {
      return block.phase > fields || !data_.contains(block);
    });
    return {missing->phase == fields ? missing->l - 1 : resolution.lmax, modes_,
            std::min(0.99, done / (field_seconds(problem_.orbit, resolution) + second_phase))};
  }

  Result result() override { return Result::of(std::move(best_.value().result)); }

 private:
  static constexpr int most_attempts = 4;

  [[nodiscard]] std::size_t field_count() const { return mode_count(layout_->resolution.lmax); }
  [[nodiscard]] bool fields_are_in() const { return fields_in_ == field_count(); }

  void start(int attempt) {
    attempt_ = attempt;
    layout_ = layout_of(problem_, attempt);
    data_.clear();
    blocks_.clear();
    for (int l = 0; l <= layout_->resolution.lmax; ++l) {
      for (int m = 0; m <= l; ++m) blocks_.push_back({attempt, l, m, fields});
    }
    for (int part = 0; part < static_cast<int>(part_count(*layout_)); ++part) {
      blocks_.push_back({attempt, 0, 0, products, part});
    }
    drawn_ = fields_in_ = 0;
    modes_ = 0;
    seconds_ = 0;
  }

  void count_field(const Block& block, const std::vector<Section>& sections) {
    if (sections.size() != first_input_section + part_count(*layout_)) {
      throw std::runtime_error("a block of second order does not fit its orbit");
    }
    MultipoleSummary summary;
    SectionReader(sections[summary_section]).read(summary);
    ++fields_in_;
    modes_ += static_cast<long long>(summary.modes);
    seconds_ += multipole_seconds(problem_.orbit, layout_->resolution, block.l);
  }

  [[nodiscard]] Outcome reduced() const {
    std::vector<Degree> degrees(layout_->resolution.lmax + 1);
    std::vector<Products> parts;
    for (const auto& [block, data] : data_) {
      if (block.phase == fields) {
        degrees[block.l].add(split(data), layout_->samples.size());
      } else {
        parts.emplace_back(layout_->resolution).unpack(data);
      }
    }
    const std::size_t panels = layout_->outside.size();
    return reduce(*layout_, problem_.settings.tolerance, degrees, std::span(parts).subspan(panels),
                  std::span(parts).first(panels));
  }

  /// Refines every axis that takes a large share of a missed tolerance, while that helps.
  void decide() {
    Outcome outcome = reduced();
    int next = attempt_;
    const double share = 0.3 * std::min(1.0, std::ranges::max(outcome.excess));
    for (const Axis axis : {split_tail, test_tail, in_time, in_radius}) {
      if (outcome.excess[axis] >= share) next = refined(next, axis);
    }
    const bool helped = !best_ || outcome.worst < 0.7 * best_->worst;
    const bool done = outcome.result.converged;
    if (!best_ || done || outcome.worst < best_->worst) best_ = std::move(outcome);
    finished_ = done || !helped || ++attempts_ == most_attempts ||
                field_bytes(*layout_of(problem_, next)) > most_bytes;
    if (finished_) {
      data_.clear();
    } else {
      start(next);
    }
  }

  Problem problem_;
  int attempt_ = 0;
  int attempts_ = 0;
  std::unique_ptr<Layout> layout_;
  std::vector<Block> blocks_;  ///< of this attempt, in order
  std::map<Block, BlockData> data_;
  std::size_t drawn_ = 0;
  std::size_t fields_in_ = 0;
  long long modes_ = 0;
  double seconds_ = 0;  ///< expected of the fields that are in
  std::optional<Outcome> best_;
  bool finished_ = false;
};

class SecondOrderWorker final : public Worker {
 public:
  BlockData compute(const Problem& problem, const Block& block, std::span<const double> input,
                    const Poll& poll) override {
    if (!layout_ || problem != problem_ || block.attempt != attempt_) {
      layout_ = layout_of(problem, block.attempt);
      problem_ = problem;
      attempt_ = block.attempt;
    }
    if (block.phase == fields) return solve_multipole(*layout_, {block.l, block.m}, sweeper_, poll);
    const std::size_t part = block.part;
    const std::size_t panels = layout_->outside.size();
    return (part < panels ? outside_products(*layout_, part, split(input), sphere_, poll)
                          : tube_products(*layout_, part - panels, split(input), sphere_, poll))
        .pack();
  }

 private:
  Problem problem_;
  int attempt_ = 0;
  std::unique_ptr<Layout> layout_;
  Sweeper sweeper_;
  SphereProducts sphere_;
};

double estimated_seconds(const Problem& problem) {
  const Resolution resolution(problem.orbit, problem.settings.tolerance, 0);
  return field_seconds(problem.orbit, resolution) + product_seconds(problem.orbit, resolution);
}

}  // namespace
}  // namespace second_order

const JobKind second_order_jobs{.block_format = 1,
                                .estimated_seconds = second_order::estimated_seconds,
                                .start = [](const Problem& problem) -> std::unique_ptr<Job> {
                                  return std::make_unique<second_order::SecondOrderJob>(problem);
                                },
                                .make_worker = []() -> std::unique_ptr<Worker> {
                                  return std::make_unique<second_order::SecondOrderWorker>();
                                }};

Problem second_order_problem(const Orbit& orbit, const SecondOrderSettings& settings) {
  Problem problem{orbit, {}, Kind::second_order};
  problem.settings.tolerance = settings.tolerance;
  return problem;
}

SecondOrderResult compute_second_order(const Orbit& orbit, const SecondOrderSettings& settings,
                                       const Poll& poll) {
  return run_alone<SecondOrderResult>(second_order_jobs, second_order_problem(orbit, settings),
                                      poll);
}

}  // namespace apsis
