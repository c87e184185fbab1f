#include "second_order_sources/job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "second_order_sources/quadratic_sites.hpp"
#include "second_order_sources/slow_time.hpp"

namespace apsis {
namespace sources {
namespace {

/// A block of `slow` is one multipole of the request, at every site.
constexpr int slow = drift_phase + 1;

class SourceJob final : public Job {
 public:
  explicit SourceJob(const Problem& problem)
      : problem_(problem),
        request_(request_of(problem.details)),
        multipoles_(multipoles_of(request_)),
        trajectory_(problem.orbit),
        quadratic_(problem.orbit, problem.settings, request_, backlog_),
        slow_(multipoles_.size()) {
    add_drift_block(problem.orbit, backlog_);
    for (std::size_t n = 0; n < multipoles_.size(); ++n) {
      const auto [l, m] = multipoles_[n];
      backlog_.add({0, l, m, slow, static_cast<int>(n)},
                   15 * sweep_seconds(problem.orbit, problem.settings, l, request_.radii.size()));
    }
  }

  [[nodiscard]] double seconds() const { return backlog_.seconds(); }

  std::optional<Block> draw(bool /*speculate*/) override {
    return backlog_.draw([&](const Block& block) {
      return block.phase == slow ? drift_.has_value() : !quadratic_.holds_back(block);
    });
  }

  [[nodiscard]] BlockData input(const Block& block) const override {
    if (is_quadratic(block)) return quadratic_.input(block);
    BlockData data;
    if (block.phase == slow) second_order::append(data, drift_.value());
    return data;
  }

  void accept(const Block& block, std::span<const double> data) override {
    if (!backlog_.settle(block, data)) return;
    second_order::SectionReader reader(data);
    if (block.phase == drift_phase) {
      reader.read(drift_.emplace());
    } else if (block.phase == slow) {
      slow_[block.part].resize(request_.k.size() * request_.radii.size());
      for (Value& value : slow_[block.part]) reader.read(value);
    } else {
      quadratic_.accept(block, data);
    }
  }

  [[nodiscard]] bool wants(const Block& block) const override { return backlog_.contains(block); }
  [[nodiscard]] bool finished() const override { return backlog_.empty(); }
  [[nodiscard]] Progress progress() const override {
    return quadratic_.progress(backlog_.fraction());
  }

  Result result() override {
    SourceResult result;
    result.orbit = problem_.orbit;
    result.settings = problem_.settings;
    result.request = request_;
    result.dp_dt = drift_.value().p;
    result.de_dt = drift_.value().e;
    for (const auto [l, m] : multipoles_) {
      for (const int k : request_.k) {
        result.modes.push_back({l, m, k, trajectory_.frequency(m, k), {}, {}, {}, {}});
      }
    }
    std::map<std::string, std::vector<double>> misses;  // the radii, by reason
    for (const double r : request_.radii) {
      const std::string reason = add_radius(result.relative_error.size(), result);
      if (result.relative_error.back() > problem_.settings.tolerance) misses[reason].push_back(r);
    }
    result.converged = misses.empty();
    for (const auto& [reason, radii] : misses) {
      const auto [least, most] = std::ranges::minmax(radii);
      result.notes.push_back(
          least == most ? fmt::format("the tolerance is missed at r = {:g}: {}", least, reason)
                        : fmt::format("the tolerance is missed at {} radii from {:g} to {:g}: {}",
                                      radii.size(), least, most, reason));
    }
    const auto feels_growth = [](const SourceMode& x) { return x.l < 2 && x.m == 0 && x.k == 0; };
    if (std::ranges::any_of(result.modes, feels_growth)) {
      result.notes.emplace_back(
          "the slow-time sources with l < 2 and m = k = 0 leave out the growth of the hole");
    }
    return Result::of(std::move(result));
  }

 private:
  /// Returns what limits the accuracy there.
  std::string add_radius(std::size_t site, SourceResult& result) const {
    std::array<double, 2> largest{};  // of the quadratic and the slow-time source
    std::array<double, 2> error{};
    const std::size_t harmonics = request_.k.size();
    for (std::size_t n = 0; n < result.modes.size(); ++n) {
      const QuadraticMode& quadratic = quadratic_.at(site).modes[n];
      const std::array both{Value{quadratic.value.source, quadratic.error},
                            slow_[n / harmonics][n % harmonics * request_.radii.size() + site]};
      SourceMode& mode = result.modes[n];
      mode.quadratic.push_back(both[0].rows);
      mode.quadratic_error.push_back(both[0].error);
      mode.slow_time.push_back(both[1].rows);
      mode.slow_time_error.push_back(both[1].error);
      for (const int which : {0, 1}) {
        largest[which] = std::max(largest[which], both[which].size());
        error[which] = std::max(error[which], both[which].error);
      }
    }
    const auto relative = [&](int which) {
      return error[which] == 0 ? 0 : error[which] / std::max(largest[which], error[which]);
    };
    result.first_order_lmax.push_back(quadratic_.lmax(site));
    result.relative_error.push_back(std::max(relative(0), relative(1)));
    if (relative(1) > relative(0)) return "the slow-time source is limited by its differences";
    const ErrorCauses& causes = quadratic_.at(site).causes;
    if (causes.last_l < causes.cut + causes.rounding) {
      return "the quadratic source is limited by rounding";
    }
    return fmt::format("the sum over first-order l has not converged by l = {}",
                       quadratic_.lmax(site));
  }

  Problem problem_;
  SourceRequest request_;
  std::vector<Multipole> multipoles_;
  Trajectory trajectory_;
  Backlog backlog_;
  QuadraticSites quadratic_;
  std::optional<Drift> drift_;
  std::vector<std::vector<Value>> slow_;  ///< by multipole, then by [harmonic][site]
};

class SourceWorker final : public Worker {
 public:
  BlockData compute(const Problem& problem, const Block& block, std::span<const double> input,
                    const Poll& poll) override {
    const SourceRequest request = request_of(problem.details);
    if (is_quadratic(block)) {
      return quadratic_.compute(problem.orbit, problem.settings.solver, request, block, input,
                                poll);
    }
    if (block.phase == drift_phase) return compute_drift_block(problem, poll);
    BlockData data;
    Drift drift;
    second_order::SectionReader(input).read(drift);
    Sweeper sweeper(problem.settings.solver);
    for (const Value& value : slow_time_source(sweeper, problem.orbit, drift, {block.l, block.m},
                                               request.k, request.radii, poll)) {
      second_order::append(data, value);
    }
    return data;
  }

 private:
  QuadraticWorker quadratic_;
};

std::unique_ptr<Job> start(const Problem& problem) {
  validate(problem.orbit, request_of(problem.details), problem.settings);
  return std::make_unique<SourceJob>(problem);
}

}  // namespace
}  // namespace sources

const JobKind source_jobs{
    .block_format = 1,
    .estimated_seconds =
        [](const Problem& problem) { return sources::SourceJob(problem).seconds(); },
    .start = sources::start,
    .make_worker = []() -> std::unique_ptr<Worker> {
      return std::make_unique<sources::SourceWorker>();
    }};

Problem source_problem(const Orbit& orbit, const SourceRequest& request, const Settings& settings) {
  return {orbit, settings, Kind::sources, sources::details_of(request)};
}

SourceResult compute_second_order_sources(const Orbit& orbit, const SourceRequest& request,
                                          const Settings& settings, const Poll& poll) {
  return run_alone<SourceResult>(source_jobs, source_problem(orbit, request, settings), poll);
}

}  // namespace apsis
