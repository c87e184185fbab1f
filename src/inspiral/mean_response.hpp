#pragma once

// What the model's errors do to a complete inspiral, from its equations linearised about it.

#include <array>

#include "inspiral/mean_leg.hpp"

namespace apsis::inspiral {

/// Follows an inspiral leg by leg. The errors of dp/dt, of de/dt and of the frequencies are each
/// taken to keep one sign all the way, and the magnitudes of their effects are added.
class Response {
 public:
  /// The members of MeanErrors, in their order, at the nodes of the next leg.
  [[nodiscard]] std::array<Leg::Values, 5> follow(const Leg& leg);

 private:
  /// A change of the solution at fixed s.
  struct Shift {
    double y = 0;
    double t = 0;
    double q_r = 0;
    double q_phi = 0;
  };
  /// A change of the equations.
  struct Cause {
    Leg::Values p_rate = Leg::zeros();
    Leg::Values log_e_rate = Leg::zeros();
    Leg::Values omega_r = Leg::zeros();
    Leg::Values omega_phi = Leg::zeros();
  };

  /// The magnitudes of the changes of p, e, q_r and q_phi at fixed t. Moves `shift` on to the end
  /// of the leg.
  static std::array<Leg::Values, 4> effect(const Leg& leg, const Cause& cause, Shift& shift);

  std::array<Shift, 5> from_errors_{};
  std::array<Shift, 2> from_higher_orders_{};
};

}  // namespace apsis::inspiral
