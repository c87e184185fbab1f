#pragma once

// The quadratic source at many radii, as a part of a job. One block is an (l, m) of h1 at the sites
// that need it, or the products on the sphere of one site.

#include <map>

#include "second_order_sources/backlog.hpp"
#include "second_order_sources/quadratic.hpp"

namespace apsis::sources {

/// The phases 0 and 1 are left to the products in the tube, so that one job may hold both.
enum QuadraticPhase : int { fields = 2, spheres };
[[nodiscard]] constexpr bool is_quadratic(const Block& block) {
  return block.phase == fields || block.phase == spheres;
}

/// The expected CPU time of one multipole at so many radii.
[[nodiscard]] double sweep_seconds(const Orbit& orbit, const Settings& settings, int l,
                                   std::size_t sites);

class QuadraticSites {
 public:
  /// The radii of the request are the sites. The backlog, which must outlive it, gets the blocks.
  /// Each `round` has its own names for them.
  QuadraticSites(const Orbit& orbit, const Settings& settings, SourceRequest request,
                 Backlog& backlog, int round = 0);

  /// Whether a block waits for others.
  [[nodiscard]] bool holds_back(const Block& block) const;
  [[nodiscard]] BlockData input(const Block& block) const;
  void accept(const Block& block, std::span<const double> data);

  [[nodiscard]] bool finished() const { return spheres_left_ == 0; }
  [[nodiscard]] Job::Progress progress(double fraction) const {
    return {last_l_, modes_, fraction};
  }
  [[nodiscard]] const QuadraticSource& at(std::size_t site) const { return sources_[site]; }
  [[nodiscard]] int lmax(std::size_t site) const { return lmax_[site]; }

 private:
  [[nodiscard]] std::vector<std::size_t> sites_with(int l) const;
  void plan_attempt();
  void refine();

  Trajectory trajectory_;
  Settings settings_;
  SourceRequest request_;
  Backlog& backlog_;

  int attempt_;
  double cut_;
  std::vector<int> lmax_;          ///< by site
  std::vector<std::size_t> open_;  ///< the sites of this attempt
  int fields_left_ = 0;
  std::size_t spheres_left_ = 0;
  int last_l_ = -1;
  long long modes_ = 0;
  std::map<std::pair<int, int>, BlockData> fields_;
  std::vector<QuadraticSource> sources_;  ///< by site
};

class QuadraticWorker {
 public:
  /// The radii of the request do not matter. The input holds the tolerance.
  [[nodiscard]] BlockData compute(const Orbit& orbit, Solver solver, const SourceRequest& request,
                                  const Block& block, std::span<const double> input,
                                  const Poll& poll);

 private:
  std::optional<OrbitSampling> sampling_;
  std::optional<Sweeper> sweeper_;
  Solver solver_ = Solver::series;
};

}  // namespace apsis::sources
