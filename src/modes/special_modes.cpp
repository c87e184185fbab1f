#include "modes/special_modes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "modes/retarded_batch.hpp"
#include "radial/static_modes.hpp"

namespace apsis {
namespace {

constexpr double double_epsilon = std::numeric_limits<double>::epsilon();
constexpr double best_accuracy = 1e-14;

// The static equations of the even monopole and dipole have solutions that are regular at both
// ends (for l = 1, a shift of the hole). So the Green function has a double pole at omega = 0,
// which only a conserved source cancels, and rounding is amplified. The factors bound the errors
// seen against quadruple precision for 8 <= p <= 1e4 and e <= 0.9.
double amplification_at_unit_frequency(int l, double apoapsis_over_periapsis) {
  return (l == 0 ? 0.03 : 0.3) * std::pow(apoapsis_over_periapsis, 1.3);
}

double amplification(const PointMass& mass, double omega) {
  const Multipole& multipole = mass.multipole();
  if (multipole.l >= 2 || multipole.parity() == Parity::odd) return 0;
  const double ratio = mass.trajectory().apoapsis() / mass.trajectory().periapsis();
  return amplification_at_unit_frequency(multipole.l, ratio) / (omega * omega);
}

/// Whether a precision keeps a mode within `accuracy`, or as near as the rest of the solver comes.
bool suffices(double unit_of_rounding, double amplification, double accuracy) {
  return unit_of_rounding * amplification <= std::max(accuracy, best_accuracy);
}

/// On a resonance no precision will do. But the mode is smooth in p, so take the mean of two
/// orbits just beside it.
SpecialMode across_resonance(const PointMass& mass, int k, const PointLayout& layout,
                             const Poll& poll) {
  constexpr double offset = 3e-7;
  const Orbit& orbit = mass.trajectory().orbit();
  const double shift = offset * (orbit.p - 6 - 2 * orbit.e);
  const double omega = 0.05 * offset * mass.trajectory().constants().azimuthal_frequency;
  SpecialMode mode{
      .fields = PlaceFields(layout.places.size()),
      .error = offset * offset + epsilon(Precision::quadruple) * amplification(mass, omega)};
  for (const double signed_shift : {-shift, shift}) {
    if (poll) poll();
    const PlaceFields beside =
        precise_mode(Precision::quadruple, orbit, signed_shift, mass.multipole(), k, layout);
    for (std::size_t j = 0; j < beside.size(); ++j) accumulate(mode.fields[j], 0.5, beside[j]);
  }
  return mode;
}

/// The closed forms get h6 from the gauge condition, so for one point of the orbit it jumps.
/// Spread over the time that the particle spends at r, that jump adds to the slope.
std::complex<double> monopole_kink(const PointMass& mass, double r) {
  const Trajectory& trajectory = mass.trajectory();
  const Particle x = trajectory.at_radius(r);
  const double speed = trajectory.dr_dt(x);
  if (speed == 0) return 0;
  const StaticMode point(mass, {{x, 2 / (trajectory.constants().radial_period * speed)}});
  return point(outer, r).value[h6] - point(inner, r).value[h6];
}

WithSlope<Fields> static_field(const StaticMode& mode, Side side, double r) {
  constexpr double step = 1e-4;
  if (std::isinf(r)) return {};
  if (r >= 2 + step) return mode(side, r);
  // The closed forms are 0/0 on the horizon, so extrapolate from just outside it.
  const double x = (r - 2) / step;
  WithSlope<Fields> sum{};
  accumulate(sum, (x - 2) * (x - 3) / 2, mode(side, 2 + step));
  accumulate(sum, -(x - 1) * (x - 3), mode(side, 2 + 2 * step));
  accumulate(sum, (x - 1) * (x - 2) / 2, mode(side, 2 + 3 * step));
  return sum;
}

SpecialMode static_mode(OrbitSampling& sampling, const PointMass& mass, const PointLayout& layout) {
  const int l = mass.multipole().l;
  const StaticMode whole(mass, sampling);
  const StaticMode finer(mass, sampling.quadrature(sampling.smooth_harmonics() + 13));
  SpecialMode mode{.fields = {},
                   .alpha = whole.alpha(),
                   .alpha_error = 2 * std::abs(whole.alpha() - finer.alpha()) +
                                  8 * double_epsilon * std::abs(whole.alpha())};
  for (const PointLayout::Place& place : layout.places) {
    WithSlope<Fields>& h = mode.fields.emplace_back();
    if (place.share != FieldPoint::true_mode) {
      h = static_field(whole, place.side, place.r);
      continue;
    }
    const Trajectory& trajectory = mass.trajectory();
    h = StaticMode(mass, sources_between(trajectory, l, 0, 0, place.r))(outer, place.r);
    accumulate(
        h, 1,
        StaticMode(mass, sources_between(trajectory, l, 0, place.r, HUGE_VAL))(inner, place.r));
    if (l == 0) h.slope[h6] += monopole_kink(mass, place.r);
  }
  return mode;
}

}  // namespace

double near_static_loss(const PointMass& mass, int k) {
  return double_epsilon * amplification(mass, mass.trajectory().frequency(mass.multipole().m, k));
}

double quadruple_precision_frequency(const Orbit& orbit, double accuracy) {
  const double factor = amplification_at_unit_frequency(1, (1 + orbit.e) / (1 - orbit.e));
  return std::sqrt(epsilon(Precision::extended) * factor / std::max(accuracy, best_accuracy));
}

std::optional<SpecialMode> special_mode(OrbitSampling& sampling, const PointMass& mass, int k,
                                        const PointLayout& layout, double accuracy,
                                        const Poll& poll) {
  const Trajectory& trajectory = sampling.trajectory();
  if (has_closed_form(mass.multipole(), k)) return static_mode(sampling, mass, layout);

  const double omega = trajectory.frequency(mass.multipole().m, k);
  const double factor = amplification(mass, omega);
  if (suffices(double_epsilon, factor, accuracy)) return std::nullopt;
  if (std::abs(omega) < 5e-9 * trajectory.constants().azimuthal_frequency) {
    return across_resonance(mass, k, layout, poll);
  }
  const bool enough = suffices(epsilon(Precision::extended), factor, accuracy);
  const Precision precision = enough ? Precision::extended : Precision::quadruple;
  if (poll) poll();
  return SpecialMode{
      .fields = precise_mode(precision, trajectory.orbit(), 0, mass.multipole(), k, layout),
      .error = epsilon(precision) * factor};
}

}  // namespace apsis
