#pragma once

// Extended solutions cancel to about (r_max / r_min)^l. But the outer and inner Green functions
// agree between timelike-separated points, and the worldline is timelike; so for the field at the
// particle, the step from one to the other may be any smooth function of the source's radius.
// Each part of the orbit uses a step near itself, and then nothing is extended far.

#include "harmonics/slots.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {

class SmoothSteps {
 public:
  /// `allowed_growth` is the factor by which cancellation may amplify rounding.
  SmoothSteps(const Trajectory& trajectory, int l, double allowed_growth);

  [[nodiscard]] int count() const { return count_; }
  /// False if one constant share of 1/2 serves the whole orbit.
  [[nodiscard]] bool stepped() const { return count_ > 1; }
  /// Of each step, in ln r; zero if there are none.
  [[nodiscard]] double width() const;
  [[nodiscard]] int nearest(double r) const;
  [[nodiscard]] double radius(int step) const;

  /// The share of a source at r that goes into the outer or the inner solution.
  [[nodiscard]] double share(int step, Side side, double r) const;

  /// A function g(r) that is flat where the share is one and falls beyond the step as fast as the
  /// side's Green function grows, with its first two derivatives. A puncture shaped by
  /// g(r) / g(r_p) keeps the rounding of its Fourier series from being amplified there.
  [[nodiscard]] std::array<double, 3> profile(int step, Side side, double r) const;

  /// About how much larger than the field its extended solutions can be.
  [[nodiscard]] double growth() const;

 private:
  [[nodiscard]] double distance(int step, Side side, double r) const;

  double power_;  ///< l + 2, the fastest growth
  double periapsis_;
  double spacing_ = 0;  ///< in ln r
  int count_ = 1;
};

}  // namespace apsis
