#pragma once

// The singular field as a tensor in Schwarzschild coordinates, for tests that know nothing of
// modes.

#include <array>
#include <cmath>
#include <complex>

#include "puncture/singular_field.hpp"

namespace apsis::testing {

using Point = std::array<double, 4>;  ///< t, r, theta, phi
using Tensor = std::array<Point, 4>;

inline Point background(const Point& x) {
  return {2 / x[1] - 1, 1 / (1 - 2 / x[1]), x[1] * x[1], std::pow(x[1] * std::sin(x[2]), 2)};
}

/// h_ab at (r, theta) and `dphi` ahead of the particle, at the instant of lane 0.
inline Tensor metric_near(const SingularField& field, double r, double theta, double dphi) {
  using Z = std::complex<double>;
  const auto stereographic = [](Z th, Z ph) {
    const Z scale = 2.0 / (1.0 + std::sin(th) * std::cos(ph));
    return std::array{scale * std::sin(th) * std::sin(ph), scale * std::cos(th)};
  };
  const auto by_theta = stereographic({theta, 1e-20}, dphi);
  const auto by_phi = stereographic(theta, {dphi, 1e-20});
  const Z w(by_theta[0].real(), by_theta[1].real());
  const double conformal = 1e-20 * (1 + std::norm(w) / 4);
  const std::array<Z, 2> leg{Z(by_theta[0].imag(), -by_theta[1].imag()) / conformal,
                             Z(by_phi[0].imag(), -by_phi[1].imag()) / conformal};

  const auto local = field.frame.coordinates(field.worldline.r[0] / r - 1.0, w.real(), w.imag());
  const double x = lane(local[0], 0);
  const double y = lane(local[1], 0);
  const double rho = std::hypot(x, y, w.imag());
  std::array<Z, slot_total> h{};
  for (int i = 0; i < slot_total; ++i) {
    field.fields[i].for_terms([&](const LocalSeries::Shape& shape, int power, const Lanes& c) {
      h[i] += lane(c, 0) * std::pow(x, power) * std::pow(y, shape.degree - power) *
              std::pow(rho, shape.rho_power) * (shape.zeta_power == 1 ? Z(0, w.imag()) : 1.0);
    });
  }
  const double f = 1 - 2 / r;
  Tensor metric{};
  metric[0][0] = (h[h1] + f * h[h6]).real() / (2 * r);
  metric[1][1] = (h[h1] - f * h[h6]).real() / (2 * r * f * f);
  metric[0][1] = metric[1][0] = h[h2].real() / (2 * r * f);
  for (int a = 0; a < 2; ++a) {
    metric[0][2 + a] = metric[2 + a][0] = (h[h4] * leg[a]).real() / 2;
    metric[1][2 + a] = metric[2 + a][1] = (h[h5] * leg[a]).real() / (2 * f);
    for (int b = 0; b < 2; ++b) {
      metric[2 + a][2 + b] =
          r / 2 * (h[h3] * leg[a] * std::conj(leg[b]) + h[h7] * leg[a] * leg[b]).real();
    }
  }
  return metric;
}

inline Tensor trace_reversed(Tensor h, const Point& g) {
  double trace = 0;
  for (int a = 0; a < 4; ++a) trace += h[a][a] / g[a];
  for (int a = 0; a < 4; ++a) h[a][a] -= g[a] * trace / 2;
  return h;
}

}  // namespace apsis::testing
