#pragma once

// What is decided about an orbit before any mode is known. These are guesses: the error estimates
// never rest on them, and a job that finds one wanting moves to the next attempt.

#include "job/job.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {

/// Block::attempt, unpacked.
struct Attempt {
  int refinements = 0;     ///< of the samples along the orbit
  bool fell_back = false;  ///< from the effective source to the point source

  explicit Attempt(int number) : refinements(number / 2), fell_back(number % 2 == 1) {}
  [[nodiscard]] int number() const { return 2 * refinements + (fell_back ? 1 : 0); }
};

enum Grid : int { fine, coarse };
[[nodiscard]] constexpr Grid grid_of(int l) { return l <= 4 ? fine : coarse; }

/// For the force.
struct Plan {
  Plan(const Problem& problem, const Trajectory& trajectory, const Attempt& attempt);

  Method method = Method::point_source;
  int puncture_order = 0;
  /// The force is sampled at lambda = pi j / intervals, all round the orbit. The lowest multipoles
  /// ring after periapsis, so they get a finer grid than the rest.
  std::array<int, 2> intervals{1, 1};
  double force_cut = 0;       ///< what one (l, m) may leave out of the force by cutting off k
  double allowed_growth = 0;  ///< of rounding errors, by cancellation between frequencies
};

/// What one (l, m) may leave out of each flux.
[[nodiscard]] Fluxes flux_cut(const Problem& problem);

/// For one l of a run for the fluxes alone.
struct FluxPlan {
  FluxPlan(const Problem& problem, int l);

  double largest = 0;   ///< a generous guess at its flux, in units of the cut
  double accuracy = 0;  ///< of its modes, relative to the field at the particle
};

/// Plan::force_cut over the size 1 / r^2 of one retarded mode.
[[nodiscard]] double field_cut(const Problem& problem);

/// What the force asks of the modes of one l, relative to the field at the particle.
[[nodiscard]] double mode_accuracy(const Problem& problem, int l);

/// The error that the dissipative force may have, relative to the field at the particle.
[[nodiscard]] double field_tolerance(const Problem& problem);

/// Where the sum over l is likely to end; more often too low than too high.
[[nodiscard]] int expected_lmax(const Problem& problem);

}  // namespace apsis
