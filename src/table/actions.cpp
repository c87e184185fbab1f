#include "table/actions.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "force/balance_laws.hpp"
#include "orbit/geodesic.hpp"

namespace apsis {
namespace {

// Derivatives are the imaginary parts after a tiny imaginary step, in which nothing cancels.
constexpr double tiny_step = 1e-30;
using Stepped = std::complex<double>;

/// The means over chi of dt/dchi, dphi/dchi and E dtau/dchi.
template <class T>
std::array<T, 3> means_over_chi(const Orbit& orbit, const T& p, const T& e) {
  // The midpoint rule converges as exp(-2 N Im chi), where p - 6 - 2 e cos chi or 1/r vanishes.
  const double decay = std::acosh(std::min(orbit.p - 6, 2.0) / (2 * orbit.e));
  const int points = 2 + static_cast<int>(std::min(21 / decay, 1e6));
  std::array<T, 3> means{};
  for (int j = 0; j < points; ++j) {
    const T a = e * std::cos(std::numbers::pi * (j + 0.5) / points);
    const T dt = geodesic::dt_dchi<T>(p, e * e, a);
    means[0] += dt;
    means[1] += geodesic::dphi_dchi<T>(p, a);
    means[2] += dt * (1.0 - 2.0 * (1.0 + a) / p);
  }
  for (T& mean : means) mean /= points;
  return means;
}

}  // namespace

ActionChart::ActionChart(const Orbit& of) : orbit(of) {
  const double p = orbit.p;
  const double e2 = orbit.e * orbit.e;
  const auto [dt, dphi, dtau] = means_over_chi(orbit, p, orbit.e);
  radial_frequency = 1 / dt;
  azimuthal_frequency = dphi / dt;
  redshift = geodesic::energy(p, e2) * dt / dtau;

  const auto slopes = [&](const Stepped& stepped_p, const Stepped& stepped_e2) {
    const double dl = geodesic::angular_momentum(stepped_p, stepped_e2).imag() / tiny_step;
    const double de = geodesic::energy(stepped_p, stepped_e2).imag() / tiny_step;
    return std::pair(dl, (de - azimuthal_frequency * dl) / radial_frequency);
  };
  std::tie(dl_de2, dj_de2) = slopes(p, {e2, tiny_step});
  const auto [dl, dj] = slopes({p, tiny_step}, e2);
  de_dp = e2 > 0 ? -dj / (2 * orbit.e * dj_de2) : 0;
  dl_dp = dl + 2 * orbit.e * de_dp * dl_de2;
}

double ActionChart::azimuthal_slope() const {
  const auto means =
      means_over_chi<Stepped>(orbit, {orbit.p, tiny_step}, {orbit.e, tiny_step * de_dp});
  return (means[1] / means[0]).imag() / tiny_step;
}

Measured ActionChart::energy_loss(const ActionLoss& lost) const {
  return combination(azimuthal_frequency, lost.angular_momentum, radial_frequency, lost.radial);
}

Measured ActionChart::radial_loss(const Measured& energy, const Measured& momentum) const {
  return combination(1 / radial_frequency, energy, -azimuthal_frequency / radial_frequency,
                     momentum);
}

std::pair<Measured, Measured> ActionChart::rates(const ActionLoss& lost) const {
  const auto rate = [&](const BalanceLaw& law) {
    return combination(law.energy * azimuthal_frequency + law.angular_momentum,
                       lost.angular_momentum, law.energy * radial_frequency, lost.radial);
  };
  const BalanceLaws laws = balance_laws(orbit);
  return {rate(laws.p), rate(laws.e)};
}

}  // namespace apsis
