#include "table/resonance.hpp"

#include <boost/math/special_functions/ellint_rd.hpp>
#include <boost/math/special_functions/ellint_rf.hpp>
#include <cmath>
#include <numbers>

#include "table/chebyshev_grid.hpp"

namespace apsis {

// Carlson's integrals have dR_F(x, y, z)/dz = -R_D(x, y, z) / 6.
Interpolated frequency_ratio(const Orbit& orbit) {
  const double near = gap_of(orbit);
  const double far = near + 4 * orbit.e;
  const double scale = 2 / std::numbers::pi * std::sqrt(orbit.p);
  const double ratio = scale * boost::math::ellint_rf(0.0, near, far);
  const double d_near = -scale * boost::math::ellint_rd(0.0, far, near) / 6;
  const double d_far = -scale * boost::math::ellint_rd(0.0, near, far) / 6;
  return {
      .value = ratio, .d_dp = ratio / (2 * orbit.p) + d_near + d_far, .d_de = 2 * (d_far - d_near)};
}

Interpolated resonant_term(ResonantForm form, const Interpolated& ratio, int j) {
  const double z = ratio.value - j;
  if (z == 0) return {};
  const bool conservative = form == ResonantForm::conservative;
  const double factor = conservative ? std::log(std::abs(z)) : std::copysign(1.0, z);
  const double slope = z * (2 * factor + (conservative ? 1 : 0));
  return {.value = z * z * factor, .d_dp = slope * ratio.d_dp, .d_de = slope * ratio.d_de};
}

}  // namespace apsis
