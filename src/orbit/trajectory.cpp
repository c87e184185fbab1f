#include "orbit/trajectory.hpp"

#include <algorithm>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <numbers>
#include <utility>

#include "orbit/geodesic.hpp"
#include "orbit/radius.hpp"
#include "support/fourier.hpp"

namespace apsis {
namespace {

using std::numbers::pi;

/// The periodic part of the angle whose rate in chi is proportional to `rate`.
FourierSeries periodic_angle(const FourierSeries& rate) {
  FourierSeries angle = periodic_integral(rate);
  for (double& c : angle.sine) c /= rate.cosine[0];
  return angle;
}

/// Solves chi + periodic(chi) = angle; the left side is monotonic, with the given slope.
template <class Slope>
double invert(const FourierSeries& periodic, const Slope& slope, double angle) {
  const double turns = pi * std::floor(angle / pi);  // the two angles meet at multiples of pi
  if (angle == turns) return angle;
  const auto equation = [&](double chi) {
    return std::pair(chi + periodic(chi) - angle, slope(chi));
  };
  double chi = boost::math::tools::newton_raphson_iterate(equation, angle, turns - 0.1,
                                                          turns + pi + 0.1, 36);
  chi -= equation(chi).first / slope(chi);
  return chi;
}

}  // namespace

Trajectory::Trajectory(const Orbit& orbit) : orbit_(orbit) {
  require_bound(orbit);
  const double p = orbit.p;
  const double e = orbit.e;
  const auto dt = [&](double chi) { return geodesic::dt_dchi(p, e * e, e * std::cos(chi)); };
  const FourierSeries time = fit_even(dt);
  const FourierSeries azimuth =
      fit_even([&](double chi) { return geodesic::dphi_dchi(p, e * std::cos(chi)); });
  const FourierSeries anomaly = fit_even([&](double chi) { return dt(chi) / radius(chi); });

  mean_radius_ = time.cosine[0] / anomaly.cosine[0];
  const double energy = geodesic::energy(p, e * e);
  constants_ = {.energy = energy,
                .angular_momentum = geodesic::angular_momentum(p, e * e),
                .radial_period = 2 * pi * time.cosine[0],
                .radial_frequency = 1 / time.cosine[0],
                .azimuthal_frequency = azimuth.cosine[0] / time.cosine[0],
                .redshift = energy / (1 - 2 / mean_radius_)};  // dtau/dt = (1 - 2/r) / E

  phase_ = periodic_angle(time);
  anomaly_ = periodic_angle(anomaly);
  azimuth_ = periodic_integral(azimuth);
  azimuth_.sine.resize(std::max(azimuth_.sine.size(), phase_.sine.size()));
  for (std::size_t n = 0; n < phase_.sine.size(); ++n) {
    azimuth_.sine[n] -= azimuth.cosine[0] * phase_.sine[n];
  }
}

double Trajectory::radius(double chi) const { return radius_at(orbit_, chi); }

double Trajectory::dq_dchi(double chi) const {
  const auto [p, e] = orbit_;
  return constants_.radial_frequency * geodesic::dt_dchi(p, e * e, e * std::cos(chi));
}

Particle Trajectory::at_chi(double chi) const {
  const auto [p, e] = orbit_;
  return {.chi = chi,
          .r = radius(chi),
          .ur = geodesic::radial_velocity(p, e * e, e * std::cos(chi), e * std::sin(chi)),
          .q = chi + phase_(chi),
          .dphi = azimuth_(chi)};
}

Particle Trajectory::at_anomaly(double lambda) const {
  const auto slope = [&](double chi) { return dq_dchi(chi) / dq_dlambda(radius(chi)); };
  return at_chi(invert(anomaly_, slope, lambda));
}

Particle Trajectory::at_radius(double r) const {
  if (r <= periapsis()) return at_chi(0);
  if (r >= apoapsis()) return at_chi(pi);
  return at_chi(std::acos(std::clamp((orbit_.p / r - 1) / orbit_.e, -1.0, 1.0)));
}

Particle Trajectory::at_phase(double q) const {
  const auto slope = [&](double chi) { return dq_dchi(chi); };
  return at_chi(invert(phase_, slope, q));
}

}  // namespace apsis
