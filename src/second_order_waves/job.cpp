#include "second_order_waves/job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "modes/limits.hpp"
#include "second_order/attempts.hpp"
#include "second_order/cost.hpp"
#include "second_order/job.hpp"
#include "second_order_waves/reduction.hpp"

namespace apsis {
namespace second_order {
namespace {

int last_wave_l(const Problem& problem) { return static_cast<int>(problem.details.at(0)); }

class WaveAttempt final : public Attempt {
 public:
  WaveAttempt(const Problem& problem, int attempt, const Poll& poll)
      : tolerance_(problem.settings.tolerance),
        plan_(problem.orbit, last_wave_l(problem), tolerance_, attempt, poll) {}

  Layout& layout() override { return plan_.layout(); }

  BlockData in_tube(std::size_t sample, std::span<const Section> modes,
                    SphereProducts& sphere) const override {
    return pair_in_tube(plan_.layout(), plan_.tests(), sample, modes, sphere);
  }

  BlockData outside(std::size_t panel, std::span<const Section> modes,
                    SphereProducts& sphere) const override {
    return pair_outside(plan_.layout(), plan_.waves(), panel, modes, sphere);
  }

  [[nodiscard]] Verdict reduce(std::span<const Section> fields, std::span<const Section> outside,
                               std::span<const Section> tube) const override {
    return reduce_waves(plan_, tolerance_, fields, outside, tube);
  }

 private:
  double tolerance_;
  WavePlan plan_;
};

std::unique_ptr<Attempt> plan_waves(const Problem& problem, int attempt, const Poll& poll) {
  return std::make_unique<WaveAttempt>(problem, attempt, poll);
}

double wave_seconds(const Problem& problem) {
  const Resolution resolution =
      expected_resolution(problem.orbit, last_wave_l(problem), problem.settings.tolerance);
  // It takes more radial nodes than the losses do.
  return 1.4 *
         (field_seconds(problem.orbit, resolution) + product_seconds(problem.orbit, resolution));
}

std::unique_ptr<Job> start_waves(const Problem& problem) {
  validate(problem.orbit, last_wave_l(problem), SecondOrderSettings{problem.settings.tolerance});
  return attempts_job(problem, plan_waves);
}

const JobKind wave_jobs{.block_format = second_order_block_format,
                        .estimated_seconds = wave_seconds,
                        .start = start_waves,
                        .make_worker = [] { return attempts_worker(plan_waves); }};

constexpr int of_waves = 1;  // their Block::job

bool is_of_waves(const Block& block) { return block.job == of_waves; }

Block as_its_job_names_it(Block block) {
  block.job = 0;
  return block;
}

class JointJob final : public Job {
 public:
  explicit JointJob(const Problem& problem)
      : losses_(second_order_jobs.start(problem)),
        waves_(wave_jobs.start(problem)),
        share_of_waves_(wave_seconds(problem) / second_order_wave_jobs.estimated_seconds(problem)) {
  }

  std::optional<Block> draw(bool speculate) override {
    std::optional<Block> block = losses_->draw(speculate);
    if (block) return block;
    block = waves_->draw(speculate);
    if (block) block->job = of_waves;
    return block;
  }

  [[nodiscard]] BlockData input(const Block& block) const override {
    return job_of(block).input(as_its_job_names_it(block));
  }

  void accept(const Block& block, std::span<const double> data) override {
    job_of(block).accept(as_its_job_names_it(block), data);
  }

  [[nodiscard]] bool wants(const Block& block) const override {
    return job_of(block).wants(as_its_job_names_it(block));
  }

  [[nodiscard]] bool finished() const override { return losses_->finished() && waves_->finished(); }

  [[nodiscard]] Progress progress() const override {
    const Progress losses = losses_->progress();
    const Progress waves = waves_->progress();
    return {waves.l < 0 ? losses.l : waves.l, losses.modes + waves.modes,
            (1 - share_of_waves_) * losses.fraction + share_of_waves_ * waves.fraction};
  }

  Result result() override {
    auto whole = std::any_cast<SecondOrderResult>(losses_->result().value);
    const SecondOrderAmplitudes& amplitudes =
        whole.amplitudes.emplace(waves_->result().as<SecondOrderAmplitudes>());
    whole.converged = whole.converged && amplitudes.converged;
    whole.notes.insert(whole.notes.end(), amplitudes.notes.begin(), amplitudes.notes.end());
    return Result::of(std::move(whole));
  }

 private:
  [[nodiscard]] Job& job_of(const Block& block) const {
    return is_of_waves(block) ? *waves_ : *losses_;
  }

  std::unique_ptr<Job> losses_;
  std::unique_ptr<Job> waves_;
  double share_of_waves_;
};

class JointWorker final : public Worker {
 public:
  BlockData compute(const Problem& problem, const Block& block, std::span<const double> input,
                    const Poll& poll) override {
    return (is_of_waves(block) ? waves_ : losses_)
        ->compute(problem, as_its_job_names_it(block), input, poll);
  }

 private:
  std::unique_ptr<Worker> losses_ = second_order_jobs.make_worker();
  std::unique_ptr<Worker> waves_ = wave_jobs.make_worker();
};

}  // namespace
}  // namespace second_order

const JobKind second_order_wave_jobs{
    .block_format = second_order_block_format,
    .estimated_seconds =
        [](const Problem& problem) {
          return second_order_jobs.estimated_seconds(problem) +
                 (problem.details.empty() ? 0 : second_order::wave_seconds(problem));
        },
    .start = [](const Problem& problem) -> std::unique_ptr<Job> {
      if (problem.details.empty()) return second_order_jobs.start(problem);
      return std::make_unique<second_order::JointJob>(problem);
    },
    .make_worker = []() -> std::unique_ptr<Worker> {
      return std::make_unique<second_order::JointWorker>();
    }};

Problem second_order_problem(const Orbit& orbit, const SecondOrderSettings& settings,
                             std::optional<int> amplitudes) {
  Problem problem = second_order_problem(orbit, settings);
  if (amplitudes) problem.details = {static_cast<double>(*amplitudes)};
  return problem;
}

void validate(const Orbit& orbit, int lmax, const SecondOrderSettings& settings) {
  using namespace second_order;
  constexpr int largest_wave_l = 12;
  validate(orbit, settings);
  limits::require_within("the last l of the second-order amplitudes", lmax, 2, largest_wave_l);
  require_room(
      field_bytes(Layout(orbit, expected_resolution(orbit, lmax, settings.tolerance))),
      fmt::format("the field of p = {}, e = {} for amplitudes up to l = {} at the tolerance {:g}",
                  orbit.p, orbit.e, lmax, settings.tolerance),
      "lower that l, or loosen the tolerance");
}

SecondOrderResult compute_second_order_with_amplitudes(const Orbit& orbit, int lmax,
                                                       const SecondOrderSettings& settings,
                                                       const Poll& poll) {
  return run_alone<SecondOrderResult>(second_order_wave_jobs,
                                      second_order_problem(orbit, settings, lmax), poll);
}

SecondOrderAmplitudes compute_second_order_amplitudes(const Orbit& orbit, int lmax,
                                                      const SecondOrderSettings& settings,
                                                      const Poll& poll) {
  return run_alone<SecondOrderAmplitudes>(second_order::wave_jobs,
                                          second_order_problem(orbit, settings, lmax), poll);
}

}  // namespace apsis
