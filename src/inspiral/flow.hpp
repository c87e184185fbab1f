#pragma once

// The integrator of the slow equations: Bulirsch-Stoer extrapolation from Boost.Odeint, whose
// dense output is kept as a Curve.

#include <array>
#include <functional>

#include "inspiral/curve.hpp"

namespace apsis::inspiral {

using FlowState = std::array<double, 5>;

/// Thrown by a right-hand side that is asked for a state outside its domain.
struct OutsideDomain : std::exception {};

struct Flow {
  std::function<FlowState(const FlowState& state, double s)> rates;
  FlowState start{};  ///< must lie in the domain
  double end = 0;     ///< the rates are never asked for beyond it
  double tolerance = 0;
  std::function<bool(const FlowState& state)> is_finished;  ///< may be empty
};

/// Integrates from s = 0 to the first of: `end`, the last unfinished state, and the boundary of
/// the domain. Throws InputError if the rates are too rough for the tolerance.
[[nodiscard]] Curve integrate(const Flow& flow);

[[nodiscard]] inline FlowState state_at(const Curve& solution, double s) {
  FlowState state;
  solution.evaluate(s, state);
  return state;
}

/// The last point of [good, bad] at which `is_bad` is false, to a part in 2^32 of the interval.
[[nodiscard]] double last_good(double good, double bad, const std::function<bool(double)>& is_bad);

}  // namespace apsis::inspiral
