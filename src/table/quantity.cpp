#include "table/quantity.hpp"

#include <algorithm>
#include <cmath>

namespace apsis {
namespace {

double whole_power(double base, int exponent) {
  double result = 1;
  for (int i = 0; i < exponent; ++i) result *= base;
  return result;
}

Interpolated power_of_e(double e, int order) {
  return {.value = whole_power(e, order), .d_de = order * whole_power(e, order - 1)};
}

/// The factor is exact.
Interpolated times(const Interpolated& factor, const Interpolated& x) {
  return {.value = factor.value * x.value,
          .d_dp = factor.d_dp * x.value + factor.value * x.d_dp,
          .d_de = factor.d_de * x.value + factor.value * x.d_de,
          .error = factor.value * x.error};
}

}  // namespace

Measured combination(double a, const Measured& x, double b, const Measured& y) {
  return {a * x.value + b * y.value, std::abs(a * x.error) + std::abs(b * y.error)};
}

Interpolated Scaling::at(const Orbit& orbit) const {
  const double e = orbit.e;
  const double near = gap_of(orbit);
  const double far = near + 4 * e;
  const auto power = [](double base, double exponent) {
    return exponent == 0 ? 1 : std::pow(base, exponent);
  };
  const double value = power(orbit.p, p) * power(1 - e * e, one_minus_e2) * power(near, gap) *
                       power(far, mirrored_gap);
  return {.value = value,
          .d_dp = value * (p / orbit.p + gap / near + mirrored_gap / far),
          .d_de = 2 * value * (mirrored_gap / far - gap / near - one_minus_e2 * e / (1 - e * e))};
}

double inherited_error(std::span<const double> node_errors, const Place& place) {
  double largest = 0;
  for (const std::size_t node : place.corners) largest = std::max(largest, node_errors[node]);
  return inherited_margin * largest;
}

ScalarQuantity::ScalarQuantity(const Interpolator& grid, std::span<const Measured> samples,
                               const Scaling& scaling, Circles circles)
    : scaling_(scaling) {
  std::vector<double> values;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const Orbit& orbit = grid.orbits()[i];
    const double scale = scaling.at(orbit).value;
    const double power = whole_power(orbit.e, scaling.order);
    values.push_back(power > 0 ? samples[i].value / scale : 0);
    node_errors_.push_back(power > 0 ? samples[i].error / (scale * power) : 0);
  }
  surface_ = grid.fit(
      values,
      {.order = scaling.order, .resonant = {}, .known_on_circles = circles == Circles::known});
}

Interpolated ScalarQuantity::factor(const Orbit& orbit) const {
  return times(scaling_.at(orbit), power_of_e(orbit.e, scaling_.order));
}

Interpolated ScalarQuantity::at(const Place& place) const {
  Interpolated smooth = surface_.at(place);
  smooth.error = surface_.error(place) + inherited_error(node_errors_, place);
  return times(factor(place.orbit), smooth);
}

// The interpolation's error oscillates as the last polynomials do, and the inherited one slowly.
double ScalarQuantity::slope_error(const Place& place, double dp, double de) const {
  const double fast = surface_.error(place);
  const double slow = inherited_error(node_errors_, place);
  const auto along = [&](const AxisPlace& axis, double step) {
    return std::abs(step * axis.dx_dv) * (fast * axis.steepest_slope() + slow);
  };
  const Interpolated scale = factor(place.orbit);
  return scale.value * (along(place.gap, dp - 2 * de) + along(place.e, de)) +
         std::abs(scale.d_dp * dp + scale.d_de * de) * (fast + slow);
}

SeriesQuantity::SeriesQuantity(const Interpolator& grid, std::span<const Sample> samples,
                               const Scaling& scaling, ResonantForm form)
    : scaling_(scaling) {
  std::vector<double> scales;
  for (const Sample& sample : samples) scales.push_back(scaling.at(sample.orbit).value);
  std::vector<double> values(samples.size());
  for (std::size_t n = 0; n < samples.front().coefficients.size(); ++n) {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      values[i] = samples[i].coefficients[n] / scales[i];
    }
    // The first harmonic over e drives de/dt and the periapsis, however small e is.
    const int order = static_cast<int>(n);
    behaviours_.push_back(order <= 1 ? Behaviour{order, true, form}
                                     : Behaviour{grid.feasible_order(order), false, form});
    surfaces_.push_back(grid.fit(values, behaviours_.back()));
  }
}

std::vector<double> SeriesQuantity::values(const Place& place) const {
  std::vector<double> coefficients(surfaces_.size(), scaling_.at(place.orbit).value);
  for (std::size_t n = 0; n < surfaces_.size(); ++n) {
    coefficients[n] *= whole_power(place.orbit.e, behaviours_[n].order) * surfaces_[n].value(place);
  }
  return coefficients;
}

std::vector<Interpolated> SeriesQuantity::at(const Place& place) const {
  const Interpolated scale = scaling_.at(place.orbit);
  std::vector<Interpolated> coefficients;
  for (std::size_t n = 0; n < surfaces_.size(); ++n) {
    const Interpolated power = power_of_e(place.orbit.e, behaviours_[n].order);
    Interpolated scaled = times(power, surfaces_[n].at(place));
    scaled.error = surfaces_[n].error(place) * (behaviours_[n].error_vanishes ? power.value : 1);
    coefficients.push_back(times(scale, scaled));
  }
  return coefficients;
}

}  // namespace apsis
