#pragma once

// Chooses the number of steps per turn, by flying one turn again with twice as many. Fehlberg's
// own error estimate cannot do this: it vanishes identically for a quadrature.

#include "inspiral/turn.hpp"

namespace apsis::inspiral {

/// What the comparison shows, for the turns that follow.
struct TurnQuality {
  /// The relative error of what a whole turn adds, which accumulates.
  double drift_error = 0;
  /// The largest errors within a turn, which do not.
  double time_error = 0;
  double p_error = 0;
  double e_error = 0;
  /// The largest rates per unit t.
  double p_rate = 0;
  double e_rate = 0;
  double phi_rate = 0;
  /// How many turns the choice of steps holds for.
  int turns = 1;
};

class StepControl {
 public:
  explicit StepControl(double tolerance) : tolerance_(tolerance) {}

  /// Adjusts the steps to suit turns that start like this one.
  TurnQuality calibrate(TurnIntegrator& integrator, const Turn& start);

  [[nodiscard]] int steps() const { return steps_; }
  [[nodiscard]] bool converged() const { return converged_; }

 private:
  double tolerance_;
  int steps_ = 12;
  int most_steps_ = 2048;
  bool try_fewer_ = false;
  bool converged_ = true;
  bool rough_ = false;
};

}  // namespace apsis::inspiral
