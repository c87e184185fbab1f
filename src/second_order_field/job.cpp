#include "second_order_field/job.hpp"

#include "second_order/cost.hpp"
#include "second_order/job.hpp"
#include "second_order_field/tube.hpp"
#include "second_order_sources/drift.hpp"
#include "second_order_sources/quadratic_sites.hpp"

namespace apsis {
namespace second_order_field {
namespace {

using second_order::append;
using second_order::SectionReader;
using sources::drift_phase;

/// The quadratic source comes first, then the outside part of each mode, and then the tube. If the
/// outside parts turn out too rough for the whole field, the first two are done again.
constexpr int outside = drift_phase + 1;

bool is_of_tube(const Block& block) {
  return !sources::is_quadratic(block) && block.phase < drift_phase;
}

double source_bytes(const Plan& plan) {
  return sources::spectra_bytes(plan.trajectory, plan.source_request(), plan.source_settings());
}

class FieldJob final : public Job {
 public:
  explicit FieldJob(const Problem& problem)
      : problem_(problem),
        tube_(second_order::attempts_job(
            problem, [this](const Problem& same, int attempt, const Poll& poll) {
              return tube_attempt(same, attempt, &outside_, poll);
            })) {
    sources::add_drift_block(problem.orbit, backlog_);
    start_round();
    const second_order::Resolution resolution = tube_resolution(*plan_, 0);
    tube_seconds_ =
        field_seconds(problem.orbit, resolution) + product_seconds(problem.orbit, resolution);
    second_order::require_room(
        std::max(source_bytes(*plan_),
                 field_bytes(second_order::Layout(problem.orbit, resolution))),
        "the first-order field",
        "lower the largest l or k, keep farther from the orbit, or loosen the tolerance");
  }

  [[nodiscard]] double seconds() const { return backlog_.seconds() + tube_seconds_; }

  std::optional<Block> draw(bool speculate) override {
    if (backlog_.empty()) return tube_->draw(speculate);
    return backlog_.draw([&](const Block& block) {
      return block.phase == outside ? quadratic_->finished() : !quadratic_->holds_back(block);
    });
  }

  [[nodiscard]] BlockData input(const Block& block) const override {
    if (is_of_tube(block)) return tube_->input(block);
    if (sources::is_quadratic(block)) return quadratic_->input(block);
    if (block.phase == drift_phase) return {};
    BlockData data{finer_};
    const std::size_t sites = plan_->source_request().radii.size();
    for (std::size_t site = 0; site < sites; ++site) {
      append(data, quadratic_->at(site).modes[plan_->modes[block.part].place]);
    }
    return data;
  }

  void accept(const Block& block, std::span<const double> data) override {
    if (is_of_tube(block) && backlog_.empty() && !tube_->finished()) {
      tube_->accept(block, data);
      if (!tube_->finished()) return;
      tube_parts_ = std::any_cast<ByModeAndRadius<TubePart>>(tube_->result().value);
      return decide();
    }
    if (!backlog_.settle(block, data)) return;
    SectionReader reader(data);
    if (block.phase == drift_phase) {
      reader.read(drift_);
    } else if (block.phase == outside) {
      outside_[block.part].resize(plan_->request.radii.size());
      for (OutsidePart& part : outside_[block.part]) reader.read(part);
    } else {
      quadratic_->accept(block, data);
    }
    if (backlog_.empty() && tube_->finished()) decide();
  }

  [[nodiscard]] bool wants(const Block& block) const override {
    return is_of_tube(block) ? tube_->wants(block) : backlog_.contains(block);
  }
  [[nodiscard]] bool finished() const override { return tube_->finished() && backlog_.empty(); }

  [[nodiscard]] Progress progress() const override {
    const Progress tube = tube_->progress();
    Progress all = quadratic_->progress(
        (backlog_.fraction() * backlog_.seconds() + tube.fraction * tube_seconds_) / seconds());
    all.modes += tube.modes;
    return all;
  }

  Result result() override {
    SecondOrderFieldResult& field = best_.value().result;
    field.dp_dt = drift_.p;
    field.de_dt = drift_.e;
    return Result::of(std::move(field));
  }

 private:
  static constexpr int most_rounds = 3;

  void start_round() {
    const Plan& plan = plan_.emplace(problem_, finer_);
    quadratic_.emplace(problem_.orbit, plan.source_settings(), plan.source_request(), backlog_,
                       round_);
    outside_.resize(plan.modes.size());
    for (std::size_t n = 0; n < plan.modes.size(); ++n) {
      const auto [l, m] = plan.modes[n].multipole;
      backlog_.add({round_, l, m, outside, static_cast<int>(n)}, 0.1);
    }
  }

  /// Goes on to another round if the source on the panels takes more than its share, while that
  /// helps.
  void decide() {
    Sum sum = sum_of(*plan_, tube_parts_, outside_);
    const double excess =
        sum.source_excess / std::max({1 - tube_share, sum.tube_excess, sum.solver_excess});
    const bool helped = !best_ || sum.source_excess < 0.3 * best_->source_excess;
    const bool done = sum.result.converged || excess <= 1;
    if (!best_ || sum.source_excess < best_->source_excess) best_ = std::move(sum);
    if (done || !helped || ++round_ == most_rounds) return;
    finer_ *= 0.1 / excess;
    if (source_bytes(Plan(problem_, finer_)) <= second_order::most_bytes) start_round();
  }

  Problem problem_;
  int round_ = 0;
  double finer_ = 1;
  std::optional<Plan> plan_;
  sources::Backlog backlog_;
  std::optional<sources::QuadraticSites> quadratic_;
  sources::Drift drift_;
  ByModeAndRadius<OutsidePart> outside_;
  std::unique_ptr<Job> tube_;
  double tube_seconds_ = 0;
  ByModeAndRadius<TubePart> tube_parts_;
  std::optional<Sum> best_;
};

class FieldWorker final : public Worker {
 public:
  BlockData compute(const Problem& problem, const Block& block, std::span<const double> input,
                    const Poll& poll) override {
    if (is_of_tube(block)) return tube_->compute(problem, block, input, poll);
    if (sources::is_quadratic(block)) {
      return quadratic_.compute(problem.orbit, problem.settings.solver,
                                sources::request_of(problem.details), block, input, poll);
    }
    if (block.phase == drift_phase) return sources::compute_drift_block(problem, poll);
    BlockData data;
    SectionReader reader(input);
    const Plan plan(problem, reader.number());
    std::vector<sources::QuadraticMode> sites;
    while (!reader.empty()) reader.read(sites.emplace_back());
    for (const OutsidePart& part : outside_part(plan, plan.modes.at(block.part), sites, poll)) {
      append(data, part);
    }
    return data;
  }

 private:
  sources::QuadraticWorker quadratic_;
  std::unique_ptr<Worker> tube_ =
      second_order::attempts_worker([](const Problem& problem, int attempt, const Poll& poll) {
        return tube_attempt(problem, attempt, nullptr, poll);
      });
};

}  // namespace
}  // namespace second_order_field

const JobKind second_order_field_jobs{
    .block_format = second_order_block_format,
    .estimated_seconds =
        [](const Problem& problem) { return second_order_field::FieldJob(problem).seconds(); },
    .start = [](const Problem& problem) -> std::unique_ptr<Job> {
      return std::make_unique<second_order_field::FieldJob>(problem);
    },
    .make_worker = []() -> std::unique_ptr<Worker> {
      return std::make_unique<second_order_field::FieldWorker>();
    }};

Problem second_order_field_problem(const Orbit& orbit, const SourceRequest& request,
                                   const Settings& settings) {
  return {orbit, settings, Kind::second_order_field, sources::details_of(request)};
}

SecondOrderFieldResult compute_second_order_field(const Orbit& orbit, const SourceRequest& request,
                                                  const Settings& settings, const Poll& poll) {
  return run_alone<SecondOrderFieldResult>(
      second_order_field_jobs, second_order_field_problem(orbit, request, settings), poll);
}

}  // namespace apsis
