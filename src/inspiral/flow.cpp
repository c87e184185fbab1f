#include "inspiral/flow.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/stepper/bulirsch_stoer_dense_out.hpp>
#include <cmath>
#include <numeric>

#include "apsis/error.hpp"

namespace apsis::inspiral {

double last_good(double good, double bad, const std::function<bool(double)>& is_bad) {
  for (int bit = 0; bit < 32; ++bit) {
    const double middle = std::midpoint(good, bad);
    (is_bad(middle) ? bad : good) = middle;
  }
  return good;
}

Curve integrate(const Flow& flow) {
  constexpr int most_attempts = 2000;
  constexpr double closest_approach = 1e-7;  // to the boundary of the domain, in s

  // The stepper has one absolute tolerance, so it gets each variable in units of its initial size
  // and rate. Powers of two lose nothing.
  FlowState units = flow.rates(flow.start, 0);
  for (std::size_t k = 0; k < units.size(); ++k) {
    const double size = std::max({std::abs(flow.start[k]), std::abs(units[k]) / 4, 1.0});
    units[k] = std::ldexp(1.0, std::ilogb(size));
  }
  const auto convert = [&](FlowState state, const auto& operation) {
    std::ranges::transform(state, units, state.begin(), operation);
    return state;
  };

  double latest = 0;  // where the rates were last asked for
  const auto system = [&](const FlowState& state, FlowState& rates, double s) {
    latest = s;
    rates = convert(flow.rates(convert(state, std::multiplies()), std::min(s, flow.end)),
                    std::divides());
  };
  boost::numeric::odeint::bulirsch_stoer_dense_out<FlowState> stepper(
      flow.tolerance / 2, flow.tolerance / 2, 1, 0, 0, /*control_interpolation=*/true);
  const auto restart = [&](double step) {
    stepper.initialize(FlowState(stepper.current_state()), stepper.current_time(), step);
  };
  const auto dense_output = [&](double s) {
    FlowState state =
        s == stepper.previous_time() ? stepper.previous_state() : stepper.current_state();
    if (s > stepper.previous_time() && s < stepper.current_time()) stepper.calc_state(s, state);
    return convert(state, std::multiplies());
  };
  const auto is_finished = [&](double s) {
    return flow.is_finished && flow.is_finished(dense_output(s));
  };

  Curve solution;
  stepper.initialize(convert(flow.start, std::divides()), 0, 0.15);
  for (int step = 0; step < most_attempts; ++step) {
    const double begin = stepper.current_time();
    const double room = (flow.end - begin) * (1 + 1e-14);
    if (stepper.current_time_step() > room) restart(room);
    try {
      stepper.do_step(std::cref(system));
    } catch (const OutsideDomain&) {
      if (latest - begin < closest_approach) return solution;
      restart((latest - begin) / 2);
      continue;
    }

    double end = std::min(stepper.current_time(), flow.end);
    const bool finished = is_finished(end);
    if (finished) end = last_good(begin, end, is_finished);
    const auto channels = [&](double s) {
      const FlowState state = dense_output(s);
      return std::vector<double>(state.begin(), state.end());
    };
    if (end > begin) solution.append({channels, begin, end});
    if (finished || end >= flow.end * (1 - 1e-14)) return solution;
  }
  throw InputError(fmt::format(
      "the force model is too rough to integrate to a tolerance of {:g}: raise the tolerance",
      flow.tolerance));
}

}  // namespace apsis::inspiral
