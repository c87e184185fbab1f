#include "second_order/plan.hpp"

#include <algorithm>
#include <cmath>

#include "modes/limits.hpp"
#include "modes/whole_field_steps.hpp"

namespace apsis::second_order {
namespace {

int place_value(Axis axis) {
  int value = 1;
  for (int n = 0; n < axis; ++n) value *= refinement_base;
  return value;
}

std::size_t whole_lanes(double count) {
  return lane_count * static_cast<std::size_t>(std::ceil(count / lane_count));
}

}  // namespace

int refinements(int attempt, Axis axis) { return attempt / place_value(axis) % refinement_base; }
int refined(int attempt, Axis axis) { return attempt + place_value(axis); }

Resolution::Resolution(const Orbit& orbit, double tolerance, int attempt) {
  const auto [p, e] = orbit;
  const double periapsis = p / (1 + e);
  const double gap = p - 6 - 2 * e;
  // F2 / F1 at fixed actions grows as 1 / gap.
  const double wanted = std::log((1 + 2 / gap) / tolerance);

  // Radiation falls by a factor of about r_min / 2 with each l. The fit of the split sum uses the
  // terms from test_l + 2 to lmax - test_l, and with six of them it is about as good as that cut.
  // An eccentric orbit near the separatrix radiates more at high l, and needs up to three more.
  const double decay = std::log(periapsis / 2.7 + 0.8);
  const double amplified = 1.8 + (1.3 + 2 * e * e) / gap;
  test_l = std::max(5, static_cast<int>(std::log(amplified / tolerance) / decay - 0.1)) +
           refinements(attempt, test_tail);
  const int fitted = 6 + static_cast<int>(4.2 * std::sqrt(e) / (1 + gap / 4));
  lmax = std::max(2 * test_l + 1 + fitted, static_cast<int>(5 + 1.3 * wanted + 3 * e)) +
         3 * refinements(attempt, split_tail);
  lmax = std::min(lmax, limits::largest_l);
  outside_l = std::min(lmax, test_l + 4);

  const double finer = std::pow(0.03, refinements(attempt, in_radius));
  const double aim = tolerance * finer / (1 + 1 / gap);
  // Beyond e = 1/2 the smooth steps amplify rounding, which the shifts feel beside the separatrix.
  const double stepping = std::max(1.0, std::pow(2 - 2 * e, -4));
  accuracy = std::max(1e-13, 6e-6 * tolerance * finer / (1 + stepping / gap));
  // Terms cancel by a factor of about p, and d is v^5 of the field. Sidebands are e of it.
  radiative_accuracy = std::min(accuracy, tolerance * finer / (30 * p * std::pow(periapsis, 2.5)));
  if (e > 0) {
    accuracy *= std::min(1.0, 3 * e);
    radiative_accuracy *= std::min(1.0, 3 * e);
  }
  // The field's actions enter through the shifts of the frequencies, and so with another 1 / gap.
  const double for_actions = aim / (1 + 1 / gap);
  digits = std::log(1e5 / for_actions);
  waves_l = std::min<double>(lmax, std::log(1e3 / for_actions) / decay);
  faintest = 0.01 * std::sqrt(for_actions) / p;
  if (e > 0) {
    faintest *= std::min(1.0, 3 * e);
    // At high e the bursts from periapsis must be followed as they cross the tube.
    const double per_digit = 0.25 + e * (1.5 + 1.2 * e / (1 - e));
    const double base = 3 + wanted * per_digit * (1 + 0.2 * std::log1p(1 / gap));
    samples = static_cast<int>(std::ceil(base * std::pow(1.5, refinements(attempt, in_time))));
  }
}

Layout::Layout(const Orbit& orbit, const Resolution& given)
    : resolution(given), sampling(orbit), samples(sampling.quadrature(given.samples)) {
  if (orbit.e == 0) samples = {{{.r = orbit.p}, 1}};
  edge = {radius_at_rapidity(rapidity(trajectory().apoapsis()) + resolution.margin),
          radius_at_rapidity(rapidity(trajectory().periapsis()) - resolution.margin)};
  for (const Particle& x : samples) add_tube_panels(x);
  add_inner_panels();
  add_outer_panels();
}

double Layout::fastest(int l) const {
  const double harmonics =
      std::min(l, resolution.test_l) + trajectory().orbit().e * resolution.digits / 2;
  return harmonics * trajectory().dphi_dt({.r = trajectory().periapsis()});
}

const Panel::Oscillation& Layout::oscillation(std::size_t panel, int m, int k) const {
  const auto [place, added] = oscillations_.try_emplace({panel, m, k});
  if (added) place->second = outside[panel].oscillation(trajectory().frequency(m, k));
  return place->second;
}

// A product of multipoles l falls as exp(-2 l rho) from the particle, and Gauss's rule on n points
// integrates exp(-a x) over (0, 1) to exp(-4 n^2 / a), of which its highest polynomials can vouch
// for exp(-3 n^2 / a). Far out, two waves beat as well.
// In the actions the retarded and advanced waves of the particle's present motion beat at every l,
// and the error of that shows only with a node for every two radians.
void Layout::add_tube_panels(const Particle& x) {
  const double r = x.r;
  const auto panel = [&](Variable variable, double from, double to, double l) {
    const double fall = 2 * (l + 3) * (rapidity(to) - rapidity(from));
    const double length = (to - from) / (1 - 2 / to);
    const double phase = 2 * fastest(resolution.test_l) * length;
    const double count = std::hypot(std::sqrt(resolution.digits * (fall + 6) / 3), phase / 3);
    const double beats = resolution.waves_l * trajectory().dphi_dt(x) * length;
    return Panel(variable, from, to, whole_lanes(std::max(count, beats + 6)));
  };
  std::vector<Panel>& panels = tube.emplace_back();
  panels.push_back(panel(Variable::log_gap, edge[inner], r, resolution.lmax));
  // Beyond this the highest multipoles have died away.
  const double near_zone = radius_at_rapidity(rapidity(r) + 0.6);
  if (edge[outer] < 2 * near_zone) {
    panels.push_back(panel(Variable::log_gap, r, edge[outer], resolution.lmax));
    return;
  }
  panels.push_back(panel(Variable::log_gap, r, near_zone, resolution.lmax));
  panels.push_back(panel(Variable::radius, near_zone, edge[outer], resolution.test_l));
}

void Layout::add_inner_panels() {
  const double top = edge[inner] - 2;
  const double bottom = std::min(0.5, top / 2.5);  // the finite part needs a short panel
  const int count = static_cast<int>(std::ceil(std::log(top / bottom) - 0.01));
  const auto nodes = static_cast<std::size_t>(0.7 * resolution.digits);
  outside.emplace_back(Variable::radius, 2, 2 + bottom,
                       static_cast<std::size_t>(0.8 * resolution.digits));
  for (int n = 1; n <= count; ++n) {
    const double to =
        n == count ? edge[inner] : 2 + bottom * std::pow(top / bottom, 1.0 * n / count);
    // The dipole shifts the hole by about p. Switching it on costs terms that grow as r, and
    // leaving it on terms that grow as 1 / r.
    if (n == 1 || to < 7) field_window = n;
    const bool window = field_window == static_cast<std::size_t>(n) || n == count;
    outside.emplace_back(Variable::log_gap, outside.back().to(), to, nodes + (window ? 8 : 0));
  }
  test_window = count;
}

void Layout::add_outer_panels() {
  // The last panel starts where the slowest radiating harmonic is well in its wave zone.
  const double wave_zone = 0.5 * resolution.digits / trajectory().constants().radial_frequency;
  const auto nodes = static_cast<std::size_t>(0.7 * resolution.digits);
  double from = edge[outer];
  do {
    outside.emplace_back(Variable::log_gap, from, 4 * from, nodes);
    from *= 4;
  } while (from < wave_zone);
  outside.emplace_back(Variable::inverse, from, HUGE_VAL, nodes);
}

}  // namespace apsis::second_order
