#include "second_order_field/sum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "harmonics/field_equations.hpp"

namespace apsis::second_order_field {
namespace {

/// The sizes of Z(1)[h1], of Z(0)[h2] + Z(1)[h1], and of what the errors could make of that.
struct GaugeTerms {
  double slow = 0;
  double sum = 0;
  double bound = 0;
};

// At constant t, d/dr is that along the slice less K' d/dt.
GaugeTerms gauge_terms(const SecondOrderFieldMode& mode, std::size_t place, double r,
                       const Fields& rate) {
  FieldJet slow{{}, {}, rate};
  FieldJet both{mode.value[place], mode.derivative[place], rate};
  for (int i = 0; i < field_total; ++i) {
    both.dt[i] += Number(0, -mode.omega) * both.value[i];
    both.dr[i] -= height_slope(r) * both.dt[i];
    slow.dr[i] = -height_slope(r) * slow.dt[i];
  }
  const auto size = [&](const FieldJet& jet) {
    double largest = 0;
    for (const Number z : gauge_conditions(mode.l, r, jet))
      largest = std::max(largest, std::abs(z));
    return largest;
  };
  const double per_value = 4 * std::abs(mode.omega) + (mode.l * (mode.l + 1) + 5) / r;
  return {size(slow), size(both),
          per_value * mode.value_error[place] + 2 * mode.derivative_error[place]};
}

SecondOrderFieldMode whole_mode(const Mode& mode, std::span<const TubePart> tube,
                                std::span<const OutsidePart> outside) {
  SecondOrderFieldMode whole{
      mode.multipole.l, mode.multipole.m, mode.k, mode.omega, {}, {}, {}, {}};
  for (std::size_t n = 0; n < tube.size(); ++n) {
    RadialFields u = tube[n].field;
    accumulate(u, 1, outside[n].field);
    whole.value.push_back(u.value);
    whole.value_error.push_back(tube[n].error.value + outside[n].error.value);
    whole.derivative.push_back(u.slope);
    whole.derivative_error.push_back(tube[n].error.slope + outside[n].error.slope);
  }
  return whole;
}

std::string miss_of(const Sum& sum) {
  const SecondOrderFieldResult& result = sum.result;
  const auto worst = std::ranges::max_element(result.relative_error);
  const auto place = worst - result.relative_error.begin();
  const SecondOrderFieldMode& mode = *std::ranges::max_element(
      result.modes, {}, [&](const SecondOrderFieldMode& one) { return one.value_error[place]; });
  const char* cause = "the source near the orbit";
  if (sum.source_excess > sum.tube_excess) cause = "the source away from the orbit";
  if (sum.solver_excess > std::max(sum.tube_excess, sum.source_excess)) {
    cause = mode.l < 2 ? "rounding, which a slow mode with l < 2 amplifies" : "rounding";
  }
  return fmt::format(
      "the tolerance {:g} is missed: the mode ({}, {}, {}) errs by {:.1e} at r = {:g}, mostly from "
      "{}",
      result.settings.tolerance, mode.l, mode.m, mode.k, *worst, result.request.radii[place],
      cause);
}

void keep_larger(double& kept, double value) { kept = std::max(kept, value); }

}  // namespace

Sum sum_of(const Plan& plan, const ByModeAndRadius<TubePart>& tube,
           const ByModeAndRadius<OutsidePart>& outside) {
  const double tolerance = plan.settings.tolerance;
  Sum sum;
  SecondOrderFieldResult& result = sum.result;
  result.orbit = plan.trajectory.orbit();
  result.settings = plan.settings;
  result.request = plan.request;
  for (std::size_t n = 0; n < plan.modes.size(); ++n) {
    result.modes.push_back(whole_mode(plan.modes[n], tube[n], outside[n]));
  }

  std::string failed_check;
  for (const double r : plan.request.radii) {
    const std::size_t place = result.relative_error.size();
    double largest = 0;
    for (const SecondOrderFieldMode& mode : result.modes) {
      keep_larger(largest, sources::size_of(mode.value[place]));
    }
    double error = 0;
    GaugeTerms gauge;
    for (std::size_t n = 0; n < plan.modes.size(); ++n) {
      const SecondOrderFieldMode& mode = result.modes[n];
      const TubePart& part = tube[n][place];
      keep_larger(error, mode.value_error[place]);
      const OutsidePart& rest = outside[n][place];
      keep_larger(sum.source_excess, rest.of_source / (tolerance * largest));
      keep_larger(sum.solver_excess, (rest.error.value - rest.of_source) / (tolerance * largest));
      keep_larger(sum.tube_excess, part.error.value / (tolerance * largest));
      for (int axis = 0; axis < second_order::axis_count; ++axis) {
        keep_larger(sum.excess_by_axis[axis], part.by_axis[axis] / (tolerance * largest));
      }
      const GaugeTerms own = gauge_terms(mode, place, r, part.rate);
      keep_larger(gauge.slow, own.slow);
      keep_larger(gauge.sum, own.sum);
      if (own.sum <= own.bound) continue;
      failed_check = fmt::format(
          "a check fails: at r = {:g} the mode ({}, {}, {}) misses the Lorenz condition by {:.1f} "
          "times what its error explains",
          r, mode.l, mode.m, mode.k, own.sum / own.bound);
    }
    result.relative_error.push_back(error / largest);
    result.gauge_residual.push_back(gauge.sum / gauge.slow);
  }

  if (std::ranges::max(result.relative_error) > tolerance) result.notes.push_back(miss_of(sum));
  if (!failed_check.empty()) result.notes.push_back(failed_check);
  result.converged = result.notes.empty();
  result.notes.insert(result.notes.end(), plan.left_out.begin(), plan.left_out.end());
  return sum;
}

}  // namespace apsis::second_order_field
