#include "modes/precise_orbit.hpp"

#include <algorithm>
#include <numbers>

#include "orbit/geodesic.hpp"
#include "orbit/sampling.hpp"
#include "support/chebyshev.hpp"

namespace apsis {

PreciseOrbit::PreciseOrbit(const Trajectory& nearby, double shift, int highest,
                           std::span<const double> radii) {
  // On panels 0.7 times as wide as they are far from a singularity, and 8 radians of phase long,
  // this many Chebyshev points reach rounding.
  constexpr int size = 42;
  std::vector<double> breaks = panels_in_chi(nearby, 0, std::numbers::pi, 0.7, (highest + 2) / 8.0);
  for (const double r : radii) breaks.push_back(nearby.at_radius(r).chi);
  std::ranges::sort(breaks);

  const Wide p = Wide(nearby.orbit().p) + shift;
  const Wide e = nearby.orbit().e;
  const chebyshev::Quadrature<Wide> rule(size, Wide::pi());
  std::array<Wide, size> weights;
  for (int j = 0; j < size; ++j) weights[j] = rule.weight(j);
  Wide half_period;
  Wide half_turn;
  for (std::size_t n = 0; n + 1 < breaks.size(); ++n) {
    const Wide half = ((n + 2 < breaks.size() ? breaks[n + 1] : Wide::pi()) - breaks[n]) / 2;
    std::array<Wide, size> dt;
    std::array<Wide, size> dphi;
    for (int j = 0; j < size; ++j) {
      const Wide chi = breaks[n] + half * (1 + rule.point(j));
      const Wide a = e * cos(chi);
      dt[j] = half * geodesic::dt_dchi(p, e * e, a);
      dphi[j] = half * geodesic::dphi_dchi(p, a);
      points.push_back({p / (1 + a), geodesic::radial_velocity(p, e * e, a, e * sin(chi)),
                        half_period, half_turn, dt[j] * weights[j]});
    }
    std::array<Wide, size> t;
    std::array<Wide, size> phi;
    half_period += rule.integrate(dt, t);
    half_turn += rule.integrate(dphi, phi);
    for (int j = 0; j < size; ++j) {
      points[n * size + j].q += t[j];
      points[n * size + j].dphi += phi[j];
    }
  }
  energy = geodesic::energy(p, e * e);
  angular_momentum = geodesic::angular_momentum(p, e * e);
  radial_frequency = Wide::pi() / half_period;
  azimuthal_frequency = half_turn / half_period;
  for (Point& x : points) {  // so far q holds t, and dphi holds phi
    x.dphi -= azimuthal_frequency * x.q;
    x.q *= radial_frequency;
    x.weight = x.weight / half_period;
  }
}

}  // namespace apsis
