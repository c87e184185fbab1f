#include <algorithm>
#include <stdexcept>
#include <vector>

#include "force/cost.hpp"
#include "force/flux.hpp"
#include "force/flux_sum.hpp"
#include "force/job.hpp"
#include "force/multipole_job.hpp"
#include "force/plan.hpp"
#include "force/radiation.hpp"
#include "modes/solvers.hpp"

namespace apsis {
namespace {

class FluxJob final : public MultipoleJob {
 public:
  explicit FluxJob(const Problem& problem) : MultipoleJob(problem), sum_(problem) {}

  [[nodiscard]] Result result() override {
    if (!finished()) throw std::logic_error("the job is not finished");
    ForceResult result;
    sum_.fill(verdict(), result);
    return Result::of(std::move(result));
  }

 private:
  /// A block is a whole l, which finds for itself the m that matter.
  [[nodiscard]] int highest_m(int /*l*/) const override { return 0; }
  [[nodiscard]] std::size_t sample_count(int /*l*/) override { return 0; }
  [[nodiscard]] double seconds(int l, int /*m*/) const override {
    return flux_block_seconds(problem(), l);
  }
  void add(const BlockResult& multipole) override { sum_.add(multipole); }
  void clear() override { sum_ = FluxSum(problem()); }
  void decide() override {
    if (!goes_on(verdict().more_l)) finish();
  }

  [[nodiscard]] Verdict verdict() const {
    Verdict verdict{.tolerance = problem().settings.tolerance};
    sum_.judge(verdict);
    return verdict;
  }

  FluxSum sum_;
};

class FluxWorker final : public Worker {
 public:
  BlockData compute(const Problem& problem, const Block& block, std::span<const double> /*input*/,
                    const Poll& poll) override {
    if (!sampling_ || sampling_->trajectory().orbit() != problem.orbit) {
      sampling_ = std::make_unique<OrbitSampling>(problem.orbit);
    }
    BlockResult result = solve(problem, block.l, poll);
    // Both solvers take the strongest multipole of each parity.
    for (int m = 1; block.l == 2 && m <= 2; ++m) {
      result.solver_disagreement =
          std::max(result.solver_disagreement, solver_disagreement(*sampling_, {2, m}));
    }
    return result.pack();
  }

 private:
  /// At fixed l the flux falls steeply with l - m, once past the first few; so the sum ends on two
  /// negligible m, one of each parity, which then stand for the rest. An m is not solved at all if
  /// ten times what the last two of its parity foretell is negligible.
  BlockResult solve(const Problem& problem, int l, const Poll& poll) {
    const Fluxes cut = flux_cut(problem);
    const FluxPlan plan(problem, l);
    BlockResult result;
    std::vector<double> sizes;  // by l - m, in units of the cut
    for (int n = 0, negligible_in_a_row = 0; n <= l && l >= 2 && negligible_in_a_row < 2; ++n) {
      double size = n < 4 ? HUGE_VAL : 10 * sizes[n - 2] * sizes[n - 2] / (sizes[n - 4] + 1e-300);
      if (size >= 1) {
        FluxSpectrum spectrum(sampling_->trajectory(), {l, l - n}, problem.settings.keep_modes);
        const SweepRequest request{.multipole = {l, l - n},
                                   .points = boundary_points(),
                                   .accuracy = plan.accuracy,
                                   .cut = 1,
                                   .largest = n == 0 ? plan.largest : 10 * sizes.back() + 1,
                                   .floor = 1e-28,  // the square of that of amplitudes
                                   .faint_waves = true,
                                   .radiation = true};
        const auto consume = [&](const ModeBatch& batch) { return spectrum.add(batch, cut); };
        Sweeper& sweeper = problem.settings.solver == Solver::series ? series_ : spectral_;
        const SweepSummary sweep = sweeper.sweep(*sampling_, request, consume, poll);
        size = sweep.total;
        result.add(spectrum.result(cut, sweep.tail + sweep.noise));
      }
      sizes.push_back(size);
      negligible_in_a_row = size < 1 ? negligible_in_a_row + 1 : 0;
      if (size < 1) add_fluxes(result.flux_error, cut, size);
    }
    return result;
  }

  std::unique_ptr<OrbitSampling> sampling_;
  Sweeper series_{Solver::series};
  Sweeper spectral_{Solver::spectral};
};

}  // namespace

const JobKind flux_jobs{
    .block_format = 1,
    .estimated_seconds = flux_seconds,
    .start = [](const Problem& problem) -> std::unique_ptr<Job> {
      return std::make_unique<FluxJob>(problem);
    },
    .make_worker = []() -> std::unique_ptr<Worker> { return std::make_unique<FluxWorker>(); }};

}  // namespace apsis
