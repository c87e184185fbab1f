#include "modes/whole_field_checks.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "harmonics/field_equations.hpp"
#include "radial/unknowns.hpp"

namespace apsis {
namespace {

// With two crossings for each radius, these fill four vectors of times.
constexpr int times_round_orbit = 16;
constexpr std::size_t most_crossed_radii = 8;

}  // namespace

WholeFieldChecks::WholeFieldChecks(const Trajectory& trajectory, const WholeFieldPoints& points)
    : mass_(trajectory, points.multipole),
      hyperboloidal_(points.hyperboloidal),
      times_(points.times.begin(), points.times.end()) {
  for (const double t : points.times) latest_ = std::max(latest_, std::abs(t));
  const double radial_frequency = trajectory.constants().radial_frequency;
  for (int j = 0; j < times_round_orbit; ++j) {
    const double anomaly = std::numbers::pi * (2.0 * j / times_round_orbit - 1);
    times_.push_back(trajectory.at_anomaly(anomaly).q / radial_frequency);
  }

  std::vector<std::size_t> crossed;
  for (std::size_t n = 0; n < points.radii.size(); ++n) {
    const double r = points.radii[n];
    if (r > trajectory.periapsis() && r < trajectory.apoapsis()) crossed.push_back(n);
  }
  std::ranges::stable_sort(crossed, {}, [&](std::size_t n) { return points.radii[n]; });
  const std::size_t count = std::min(crossed.size(), most_crossed_radii);
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t n = crossed[i * (crossed.size() - 1) / std::max<std::size_t>(count - 1, 1)];
    const double r = points.radii[n];
    const double outwards = trajectory.at_radius(r).q / radial_frequency;
    for (const double t : {outwards, -outwards}) {
      crossings_.push_back({n, times_.size()});
      times_.push_back(hyperboloidal_ ? t - height(r) : t);
    }
  }
}

double WholeFieldChecks::time_scale(double r) const {
  return std::min(r, mass_.trajectory().apoapsis());
}

FieldJet WholeFieldChecks::at_constant_t(double r, FieldJet h) const {
  for (int i = 0; hyperboloidal_ && i < field_total; ++i) h.dr[i] -= height_slope(r) * h.dt[i];
  return h;
}

double WholeFieldChecks::lorenz_violation(double r, const FieldJet& h) const {
  if (r == 2 || std::isinf(r)) return 0;
  const int l = mass_.multipole().l;
  const auto conditions = gauge_conditions(l, r, at_constant_t(r, h));
  double largest = 0;
  // The monopole has no vector harmonics, and so only the first two conditions.
  for (int i = 0; i < (l == 0 ? 2 : 4); ++i) largest = std::max(largest, std::abs(conditions[i]));
  return largest * (hyperboloidal_ ? time_scale(r) : r);
}

double WholeFieldChecks::mismatch(double r, double time, const BySide<FieldJet>& h) const {
  const Trajectory& trajectory = mass_.trajectory();
  const double t = hyperboloidal_ ? time + height(r) : time;
  const Particle x = trajectory.at_time(t);
  const double phi = trajectory.constants().azimuthal_frequency * t + x.dphi;
  const std::complex<double> turn = std::polar(1.0, -mass_.multipole().m * phi);
  const Fields jump = mass_.jump(x);
  const FieldJet outside = at_constant_t(r, h[outer]);
  const FieldJet inside = at_constant_t(r, h[inner]);
  double largest = 0;
  for (int i = 0; i < field_total; ++i) {
    if (spin[i] > mass_.multipole().l) continue;
    const std::complex<double> kink = turn * jump[i];
    largest = std::max({largest, std::abs(outside.value[i] - inside.value[i]),
                        r * std::abs(outside.dr[i] - inside.dr[i] - kink),
                        r * std::abs(outside.dt[i] - inside.dt[i] + trajectory.dr_dt(x) * kink)});
  }
  return largest;
}

double WholeFieldChecks::phase_error(double r, const FieldJet& h) const {
  const Trajectory& trajectory = mass_.trajectory();
  const double fastest =
      (mass_.multipole().l + 2) * trajectory.dphi_dt({.r = trajectory.periapsis()});
  double size = 0;
  for (int i = 0; i < field_total; ++i) {
    size = std::max({size, std::abs(h.value[i]), time_scale(r) * std::abs(h.dt[i]),
                     std::isinf(r) ? 0 : r * std::abs(h.dr[i])});
  }
  return 1e-15 * (1 + fastest * (latest_ + (hyperboloidal_ ? 0 : r))) * size;
}

}  // namespace apsis
