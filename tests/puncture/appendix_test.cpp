// The puncture against Appendix B of Wei, Zhu, Zhang and Mei, with its 14 wrong entries mended
// (docs/method.md lists them): hbar = (A + B dx) / rho + C dx dx dx / rho^3.

#include <catch2/catch.hpp>
#include <numbers>

#include "puncture/local_metric.hpp"

using namespace apsis;
using namespace apsis::testing;

namespace {

Tensor appendix_b(double r, double ut, double ur, double up, double dr, double dth, double dph) {
  const double F = r - 2;  // NOLINT(readability-identifier-naming): the paper's symbol
  const double r2 = r * r;
  const double r3 = r2 * r;
  const double rho =
      std::sqrt(r * (F + r * ur * ur) / (F * F) * dr * dr + r2 * dth * dth +
                r2 * (1 + r2 * up * up) * dph * dph + 2 * r3 * ur * up / F * dr * dph);
  Tensor h{};
  h[0][0] = (4 * F * F / r2 + 10 * F / r3 * dr) * ut * ut;
  h[0][1] = -4 * ut * ur - 2 * ut * ur / (r * F) * dr - 4 * F * ut * up * dph;
  h[0][2] = 4 * F * ut * ur * dth;
  h[0][3] = -4 * r * F * ut * up - 2 * (2 * r - 1) * ut * up * dr + 2 * F * ut * ur * dph;
  h[1][1] =
      4 * r2 / (F * F) * ur * ur - 6 * r * ur * ur / (F * F * F) * dr + 8 * r2 / F * ur * up * dph;
  h[1][2] = -4 * r2 * ur * ur / F * dth;
  h[1][3] = 4 * r3 / F * ur * up + 2 * r2 * (2 * r - 5) * ur * up / (F * F) * dr +
            (4 * r3 * up * up - 2 * r2 / F * ur * ur) * dph;
  h[2][3] = -4 * r3 * ur * up * dth;
  h[3][3] =
      4 * r2 * r2 * up * up + 2 * r3 * (4 * r - 7) * up * up / F * dr - 6 * r3 * ur * up * dph;

  const double spin_term = r2 * (2 * r - 3) * up * up;
  const double c00 = ut * ut *
                     (-2 * (2 * r - 3) * ur * up * dr * dr * dph -
                      2 * F / r * (r - 1 - r * ur * ur) * dr * dth * dth -
                      2 * F / r * (r - 1 - r * ur * ur + spin_term) * dr * dph * dph +
                      2 * r * F * F * ur * up * (dth * dth + dph * dph) * dph);
  const double c03 = ut * (2 * r / F * (F + r * ur * ur + spin_term) * ur * dr * dr * dph +
                           2 * r2 * (r - 1 - r * ur * ur) * up * dr * dth * dth +
                           2 * r2 * (r - 1 + r * ur * ur + spin_term) * up * dr * dph * dph +
                           2 * r2 * F * ur * ((1 - r2 * up * up) * dth * dth + dph * dph) * dph);
  const double radial = -r2 / (F * F) * ur / ut;
  const Tensor cubic{{{c00, radial * c00, 0, c03},
                      {0, radial * radial * c00, 0, radial * c03},
                      {},
                      {0, 0, 0, -r3 / F * up / ut * c03}}};
  for (int a = 0; a < 4; ++a) {
    for (int b = a; b < 4; ++b) h[a][b] = h[a][b] / rho + cubic[a][b] / (rho * rho * rho);
  }
  return h;
}

}  // namespace

TEST_CASE("through order zero the puncture is the paper's, corrected") {
  const Trajectory trajectory(GENERATE(Orbit{10, 0.3}, Orbit{8, 0.7}, Orbit{7, 0}));
  const Particle x = trajectory.at_chi(GENERATE(1.1, 4.0));
  const OrbitConstants& constants = trajectory.constants();
  const SingularField field(trajectory, {&x, 1}, 0);
  // The field is 1/distance, a wrong coefficient would leave order one, and we must leave distance.
  const double distance = 1e-4;
  const double dr = (x.r + 0.7 * distance) - x.r;
  const double theta = std::numbers::pi / 2 + 0.05 * distance;
  const double dphi = -0.06 * distance;
  const Point g = background({0, x.r + dr, theta, 0});
  const Tensor ours = trace_reversed(metric_near(field, x.r + dr, theta, dphi), g);
  const Tensor paper =
      appendix_b(x.r, constants.energy / (1 - 2 / x.r), x.ur,
                 constants.angular_momentum / (x.r * x.r), dr, theta - std::numbers::pi / 2, dphi);
  for (int a = 0; a < 4; ++a) {
    for (int b = a; b < 4; ++b) {
      CAPTURE(a, b, x.chi);
      CHECK(std::abs(ours[a][b] - paper[a][b]) < distance * std::sqrt(std::abs(g[a] * g[b])));
    }
  }
}
