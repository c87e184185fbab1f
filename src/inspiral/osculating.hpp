#pragma once

// The osculating equations for any force in the orbital plane, in the variables p, a = e cos(chi)
// and b = e sin(chi), which are regular at e = 0. They follow from dE/dtau = -f_t and
// dL/dtau = f_phi, with r left unchanged by the force.

#include "apsis/force_model.hpp"
#include "orbit/geodesic.hpp"

namespace apsis::inspiral {

/// Rates per unit of theta, the angle that advances as chi would on the tangent geodesic.
/// The whole rates of a and b are -b + forced_a and a + forced_b.
struct OsculatingRates {
  double t = 0;
  double phi = 0;
  double p = 0;
  double forced_a = 0;
  double forced_b = 0;
};

/// These diverge on the separatrix, where D = (p - 6)^2 - 4 e^2 vanishes.
[[nodiscard]] inline OsculatingRates osculating_rates(double p, double a, double b,
                                                      const Acceleration& f) {
  const double e2 = a * a + b * b;
  const double z = 1 + a;
  const double r = p / z;
  const double X = p - 6 - 2 * a;
  const double H = a * X + 2 * (p - 3);
  const double dphi = geodesic::dphi_dchi(p, a);

  const double K = (p - 3 - e2) / ((p - 6) * (p - 6) - 4 * e2) * r * r;
  const double P = K * f.r;
  const double Q = K * dphi / (z * z) * f.phi;
  const double dlog_p = -2 * b * P + 2 * X * (p - 3 - a * a) * Q;
  return {.t = geodesic::dt_dchi(p, e2, a),
          .phi = dphi,
          .p = p * dlog_p,
          .forced_a = z * dlog_p,
          .forced_b = (p - 6 + 2 * a - 2 * b * b) * P +
                      b * (p * (p - 10) + 12 + 4 * e2 + 4 * a * a - 2 * a * H) * Q};
}

/// Throws the InputError for a model that gave NaN or infinity on this orbit.
[[noreturn]] void refuse_non_finite_force(const Orbit& orbit);

}  // namespace apsis::inspiral
