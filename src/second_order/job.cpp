#include "second_order/job.hpp"

#include "second_order/attempts.hpp"
#include "second_order/cost.hpp"
#include "second_order/reduction.hpp"

namespace apsis {
namespace second_order {
namespace {

class LossAttempt final : public Attempt {
 public:
  LossAttempt(const Orbit& orbit, double tolerance, int attempt)
      : tolerance_(tolerance), layout_(orbit, Resolution(orbit, tolerance, attempt)) {}

  Layout& layout() override { return layout_; }

  BlockData in_tube(std::size_t sample, std::span<const Section> modes,
                    SphereProducts& sphere) const override {
    return tube_products(layout_, sample, modes, sphere).pack();
  }

  BlockData outside(std::size_t panel, std::span<const Section> modes,
                    SphereProducts& sphere) const override {
    return outside_products(layout_, panel, modes, sphere).pack();
  }

  [[nodiscard]] Verdict reduce(std::span<const Section> fields, std::span<const Section> outside,
                               std::span<const Section> tube) const override {
    std::vector<Degree> degrees(layout_.resolution.lmax + 1);
    for (int l = 0; l <= layout_.resolution.lmax; ++l) {
      for (const Section block : fields.subspan(mode_index(l, 0), l + 1)) {
        degrees[l].add(split(block), layout_.samples.size());
      }
    }
    return second_order::reduce(layout_, tolerance_, degrees, unpacked(tube), unpacked(outside));
  }

 private:
  [[nodiscard]] std::vector<Products> unpacked(std::span<const Section> blocks) const {
    std::vector<Products> parts;
    for (const Section block : blocks) parts.emplace_back(layout_.resolution).unpack(block);
    return parts;
  }

  double tolerance_;
  Layout layout_;
};

std::unique_ptr<Attempt> plan_losses(const Problem& problem, int attempt, const Poll& /*poll*/) {
  return std::make_unique<LossAttempt>(problem.orbit, problem.settings.tolerance, attempt);
}

std::unique_ptr<Job> start_losses(const Problem& problem) {
  validate(problem.orbit, SecondOrderSettings{problem.settings.tolerance});
  return attempts_job(problem, plan_losses);
}

double estimated_seconds(const Problem& problem) {
  const Resolution resolution(problem.orbit, problem.settings.tolerance, 0);
  return field_seconds(problem.orbit, resolution) + product_seconds(problem.orbit, resolution);
}

}  // namespace
}  // namespace second_order

const JobKind second_order_jobs{
    .block_format = second_order_block_format,
    .estimated_seconds = second_order::estimated_seconds,
    .start = second_order::start_losses,
    .make_worker = [] { return second_order::attempts_worker(second_order::plan_losses); }};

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
