#pragma once

// What is decided about an orbit before any mode is known. These are guesses: the error estimates
// never rest on them, and a job that finds one wanting moves to the next attempt.

#include "force/job.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {

/// Block::attempt, unpacked.
struct Attempt {
  int refinements = 0;     ///< of the samples along the orbit
  bool fell_back = false;  ///< from the effective source to the point source

  explicit Attempt(int number) : refinements(number / 2), fell_back(number % 2 == 1) {}
  [[nodiscard]] int number() const { return 2 * refinements + (fell_back ? 1 : 0); }
};

struct Plan {
  Plan(const Problem& problem, const Trajectory& trajectory, const Attempt& attempt);

  Method method = Method::point_source;
  int puncture_order = 0;
  int intervals = 1;     ///< the force is sampled at lambda = pi j / intervals, all round the orbit
  double force_cut = 0;  ///< what one (l, m) may leave out of the force by cutting off k
  Fluxes flux_cut;       ///< the same for each flux
  double allowed_growth = 0;  ///< of rounding errors, by cancellation between frequencies
};

/// Where the sum over l is likely to end; more often too low than too high.
[[nodiscard]] int expected_lmax(const Problem& problem);

/// The relative cost of one block.
[[nodiscard]] double block_cost(const Problem& problem, int l);

}  // namespace apsis
