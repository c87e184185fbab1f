#pragma once

#include <vector>

#include "force/plan.hpp"
#include "orbit/sampling.hpp"
#include "puncture/puncture.hpp"

namespace apsis {

/// What all the blocks of one attempt at one orbit share.
struct OrbitContext {
  OrbitContext(const Problem& given, int attempt_number, const Poll& poll = {})
      : problem(given),
        attempt(attempt_number),
        sampling(given.orbit),
        plan(given, sampling.trajectory(), Attempt(attempt_number)),
        puncture(sampling.trajectory(), plan.puncture_order, poll) {
    for (const Grid grid : {fine, coarse}) {
      samples[grid] = uniform_in_anomaly(sampling.trajectory(), plan.intervals[grid]);
      for (const Particle& x : samples[grid]) radii[grid].push_back(x.r);
    }
  }
  OrbitContext(const OrbitContext&) = delete;
  OrbitContext& operator=(const OrbitContext&) = delete;

  [[nodiscard]] const Trajectory& trajectory() const { return sampling.trajectory(); }

  Problem problem;
  int attempt;
  OrbitSampling sampling;
  Plan plan;
  std::array<std::vector<Particle>, 2> samples;  ///< on the way out, both turning points included
  std::array<std::vector<double>, 2> radii;      ///< of the samples
  Puncture puncture;
};

/// Sample j of a whole period, from those of the way out.
[[nodiscard]] inline Particle around_orbit(const std::vector<Particle>& way_out, std::size_t j) {
  return j < way_out.size() ? way_out[j] : mirrored(way_out[2 * (way_out.size() - 1) - j]);
}

}  // namespace apsis
