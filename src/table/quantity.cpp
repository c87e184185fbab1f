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

Interpolated Scaling::at(const Orbit& orbit) const {
  const double e = orbit.e;
  const double near = gap_of(orbit);
  const double far = near + 4 * e;
  const double value = std::pow(orbit.p, p) * std::pow(1 - e * e, one_minus_e2) *
                       std::pow(near, gap) * std::pow(far, mirrored_gap);
  return {.value = value,
          .d_dp = value * (p / orbit.p + gap / near + mirrored_gap / far),
          .d_de = 2 * value * (mirrored_gap / far - gap / near - one_minus_e2 * e / (1 - e * e))};
}

// Errors that vary smoothly pass through unchanged, and those that jump from node to node are
// magnified by the Lebesgue constant, about 2 along each axis, but also show in Surface::error.
double inherited_error(std::span<const double> node_errors, const Place& place) {
  double largest = 0;
  for (const std::size_t node : place.corners) largest = std::max(largest, node_errors[node]);
  return 2 * largest;
}

ScalarQuantity::ScalarQuantity(const Interpolator& grid, std::span<const Sample> samples,
                               const Scaling& scaling, int order)
    : scaling_(scaling), order_(order) {
  std::vector<double> values;
  for (const Sample& sample : samples) {
    const double scale = scaling.at(sample.orbit).value;
    const double power = whole_power(sample.orbit.e, order);
    values.push_back(sample.value / scale);
    node_errors_.push_back(power > 0 ? sample.error / (scale * power) : 0);
  }
  surface_ = grid.fit(values, {.order = order, .resonant = {}});
}

Interpolated ScalarQuantity::at(const Place& place) const {
  Interpolated smooth = surface_.at(place);
  smooth.error = surface_.error(place) + inherited_error(node_errors_, place);
  return times(scaling_.at(place.orbit), times(power_of_e(place.orbit.e, order_), smooth));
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
