#pragma once

// Every cut and resolution of one run. They are guesses from the tolerance: the error estimates
// never rest on them, and a job that finds one wanting moves to the next attempt.

#include <map>
#include <tuple>
#include <vector>

#include "harmonics/slots.hpp"
#include "orbit/sampling.hpp"
#include "second_order/panel.hpp"

namespace apsis::second_order {

/// What an attempt can improve on, and so the kinds of error.
enum Axis : int {
  split_tail,  ///< the sum over the l of the split factor
  test_tail,   ///< the multipoles left out of psi
  in_time,     ///< the samples along the orbit
  in_radius,   ///< the radial nodes, the sums over k, and rounding
};
inline constexpr int axis_count = 4;

/// Block::attempt holds the number of refinements along each axis, as digits to this base.
inline constexpr int refinement_base = 8;
[[nodiscard]] int refinements(int attempt, Axis axis);
[[nodiscard]] int refined(int attempt, Axis axis);

struct Resolution {
  Resolution(const Orbit& orbit, double tolerance, int attempt);

  int lmax = 0;         ///< of h in the tube
  int test_l = 0;       ///< of psi
  int outside_l = 0;    ///< of h in the products that need no splitting
  double waves_l = 0;   ///< the last l whose radiation matters to the actions
  int samples = 1;      ///< on the way out
  double digits = 0;    ///< the natural logarithm of the accuracy of the radial quadratures
  double margin = 0.8;  ///< the tube reaches this far beyond the orbit, in rapidity
  double accuracy = 0;  ///< of a multipole, relative to itself at the particle
  double radiative_accuracy = 0;  ///< the same for the multipoles of d, which is far smaller
  double faintest = 0;  ///< outside the tube, harmonics this far below the strongest are left out
  /// For the losses psi is made from h, and the field's actions are needed. Other jobs bring their
  /// own test fields, and need d at the particle.
  bool for_losses = true;
  bool flat = true;  ///< h is in the asymptotically flat gauge, and otherwise in Lorenz gauge
};

/// The places at which fields are multiplied.
struct Layout {
  Layout(const Orbit& orbit, const Resolution& given);
  Layout(const Layout&) = delete;
  Layout& operator=(const Layout&) = delete;

  [[nodiscard]] const Trajectory& trajectory() const { return sampling.trajectory(); }
  /// The highest frequency that matters in the wave zone of a multipole.
  [[nodiscard]] double fastest(int l) const;
  /// The rule of a panel outside the tube for one harmonic. It is kept, as every l needs it.
  [[nodiscard]] const Panel::Oscillation& oscillation(std::size_t panel, int m, int k) const;

  Resolution resolution;
  OrbitSampling sampling;
  std::vector<WeightedParticle> samples;
  BySide<double> edge{};  ///< of the tube
  /// Across the tube at each sample, ascending, with a break at the particle. Whole lanes.
  std::vector<std::vector<Panel>> tube;
  /// From the horizon to the tube, and from the tube to infinity.
  std::vector<Panel> outside;
  /// The panels across which the pure-gauge multipoles of h, and of psi, are switched on.
  std::size_t field_window = 0;
  std::size_t test_window = 0;

 private:
  void add_tube_panels(const Particle& x);
  void add_inner_panels();
  void add_outer_panels();

  mutable std::map<std::tuple<std::size_t, int, int>, Panel::Oscillation> oscillations_;
};

}  // namespace apsis::second_order
