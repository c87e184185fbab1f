#include "force/flux.hpp"

#include <numbers>

namespace apsis {

// The energy flux is |news|^2 / (64 pi lam Lam), where at null infinity the news is omega u7 or
// omega u10. On the horizon it is the shear, which has that form in a gauge with h_vv = h_vA = 0;
// the gauge vector that leads there, with surface gravity 1/4, brings in u1 and u4, or u8.
Fluxes mode_fluxes(const ModeAmplitude& mode) {
  if (mode.l < 2 || mode.omega == 0) return {};
  const double eigenvalue = mode.l * (mode.l + 1.0);
  const double omega = mode.omega;
  const Fields& far = mode.infinity;
  const Fields& near = mode.horizon;
  const std::complex<double> shift =
      (near[h4] + near[h8]) / 2.0 + eigenvalue * near[h1] / std::complex(2.0, 8 * omega);
  const std::complex<double> shear =
      omega * (near[h7] + near[h10]) - std::complex(0.0, eigenvalue - 2) * shift;

  const double scale = 1 / (64 * std::numbers::pi * (eigenvalue - 2) * eigenvalue);
  const double at_infinity = scale * std::norm(omega * (far[h7] + far[h10]));
  const double at_horizon = scale * std::norm(shear);
  return {at_infinity, at_horizon, mode.m / omega * at_infinity, mode.m / omega * at_horizon};
}

}  // namespace apsis
