#include "force/special_modes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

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
SpecialMode across_resonance(const PointMass& mass, int k, std::span<const double> radii,
                             const Poll& poll) {
  constexpr double offset = 3e-7;
  const Orbit& orbit = mass.trajectory().orbit();
  const double shift = offset * (orbit.p - 6 - 2 * orbit.e);
  const double omega = 0.05 * offset * mass.trajectory().constants().azimuthal_frequency;
  SpecialMode mode{
      .extended = ExtendedFields(radii.size()),
      .error = offset * offset + epsilon(Precision::quadruple) * amplification(mass, omega)};
  for (const double signed_shift : {-shift, shift}) {
    if (poll) poll();
    const ExtendedFields beside =
        precise_mode(Precision::quadruple, orbit, signed_shift, mass.multipole(), k, radii);
    for (std::size_t j = 0; j < radii.size(); ++j) {
      for (const Side side : sides) {
        for (int i = 0; i < field_total; ++i) {
          mode.extended[j][side].value[i] += beside[j][side].value[i] / 2.0;
          mode.extended[j][side].slope[i] += beside[j][side].slope[i] / 2.0;
        }
      }
    }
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
                                        std::span<const double> radii, double accuracy,
                                        const Poll& poll) {
  const Trajectory& trajectory = sampling.trajectory();
  if (has_closed_form(mass.multipole(), k)) {
    const StaticMode closed_form(mass, sampling);
    SpecialMode mode{.extended = {}, .alpha = closed_form.alpha()};
    for (const double r : radii)
      mode.extended.push_back({closed_form(outer, r), closed_form(inner, r)});
    return mode;
  }

  const double omega = trajectory.frequency(mass.multipole().m, k);
  const double factor = amplification(mass, omega);
  if (suffices(double_epsilon, factor, accuracy)) return std::nullopt;
  if (std::abs(omega) < 5e-9 * trajectory.constants().azimuthal_frequency) {
    return across_resonance(mass, k, radii, poll);
  }
  const bool enough = suffices(epsilon(Precision::extended), factor, accuracy);
  const Precision precision = enough ? Precision::extended : Precision::quadruple;
  if (poll) poll();
  return SpecialMode{
      .extended = precise_mode(precision, trajectory.orbit(), 0, mass.multipole(), k, radii),
      .error = epsilon(precision) * factor};
}

}  // namespace apsis
