#include "radial/static_modes.hpp"

#include <Eigen/LU>
#include <cmath>
#include <complex>

namespace apsis {
namespace {

using Long = long double;  // the monopoles grow alike far out

/// (h1, h3, h6) and their slopes, times Y_00, of the four static monopoles that keep the Lorenz
/// gauge (Dolan and Barack, arXiv:1211.4586). The slopes come by a complex step.
std::array<WithSlope<std::array<Long, 3>>, 4> monopoles(double radius) {
  using Z = std::complex<Long>;
  const Long step = 1e-30L * radius;
  const Z r(radius, step);
  const Z r2 = r * r;
  const Z r3 = r2 * r;
  const Z r4 = r2 * r2;
  const Z f = (r - 2.0L) / r;
  const Z ln_f(std::log1p(-2.0L / radius), f.imag() / f.real());
  const Z ln_r(std::log(r.real()), step / radius);
  const Z p = r2 + 2.0L * r + 4.0L;
  const Z q = r3 - r2 - 2.0L * r + 12.0L;
  const Z k = r3 - 5.0L * r2 - 20.0L * r / 3.0L + 28.0L;
  const Z g = 3.0L * r3 - r2 - 4.0L * r - 28.0L / 3 + r * p * f * ln_f - 8.0L * ln_r;
  // h_tt, f^2 h_rr and h_thth / r^2.
  const std::array<std::array<Z, 3>, 4> metrics{
      {{-f, f, 1.0L},
       {-f * p / r3, f * q / r3, f * p / r2},
       {-1.0L / r4, (3.0L - 2.0L * r) / r4, 1.0L / r3},
       {g / r4, (k - r * q * f * ln_f - 8.0L * (2.0L * r - 3.0L) * ln_r) / r4, 3.0L - g / r3}}};
  std::array<WithSlope<std::array<Long, 3>>, 4> fields{};
  for (int n = 0; n < 4; ++n) {
    const auto& [tt, rr, angular] = metrics[n];
    // The second monopole is the one inside, where its h6 must not be 0/0 on the horizon.
    const std::array h{r * (tt + rr), 2.0L * r * angular,
                       n == 1 ? -(p + q) / r2 : r * (tt - rr) / f};
    for (int i = 0; i < 3; ++i) {
      fields[n].value[i] = h[i].real();
      fields[n].slope[i] = h[i].imag() / step;
    }
  }
  return fields;
}

}  // namespace

// A static source Q delta(r - r0) keeps the fields continuous and makes their slopes jump by Q/f^2.
StaticMode::StaticMode(const PointMass& mass, const std::vector<WeightedParticle>& points)
    : l_(mass.multipole().l), harmonic_(mass.harmonic().amplitude()) {
  for (const WeightedParticle& x : points) {
    const Fields source = mass.source(x);
    const double scale = x.weight / ((1 - 2 / x.r) * (1 - 2 / x.r));
    if (l_ == 1) {
      jump_[outer] -= scale * source[h8].real() * x.r * x.r / 3;
      jump_[inner] -= scale * source[h8].real() / (3 * x.r);
      continue;
    }
    const auto basis = monopoles(x.r);
    Eigen::Matrix<Long, 4, 4> wronskian;
    for (int n = 0; n < 4; ++n) {
      wronskian.col(n) << basis[n].value[0], basis[n].value[1], basis[n].slope[0],
          basis[n].slope[1];
    }
    const Eigen::Matrix<Long, 4, 1> kink(0, 0, source[h1].real(), source[h3].real());
    const Eigen::Matrix<Long, 4, 1> jump = wronskian.inverse() * kink;
    for (int n = 0; n < 4; ++n) jump_[n] += scale * jump[n];
  }
}

WithSlope<Fields> StaticMode::operator()(Side side, double r) const {
  WithSlope<Fields> h{};
  if (l_ == 1) {
    const double value = static_cast<double>(jump_[side]) * (side == outer ? 1 / r : r * r);
    h.value[h8] = value;
    h.slope[h8] = (side == outer ? -1 : 2) * value / r;
    return h;
  }
  // Inside there is only the second monopole, which holds no mass; outside it does not grow.
  std::array<Long, 4> weights{0, -(jump_[0] + jump_[1]), 0, 0};
  if (side == outer) weights = {jump_[0], -jump_[0], jump_[2], jump_[3]};
  const auto basis = monopoles(r);
  constexpr std::array fields{h1, h3, h6};
  for (int i = 0; i < 3; ++i) {
    WithSlope<Long> sum{0, 0};
    for (int n = 0; n < 4; ++n) {
      if (weights[n] == 0) continue;  // and it may be infinite
      sum.value += weights[n] * basis[n].value[i];
      sum.slope += weights[n] * basis[n].slope[i];
    }
    h.value[fields[i]] = static_cast<double>(sum.value);
    h.slope[fields[i]] = static_cast<double>(sum.slope);
  }
  return h;
}

double StaticMode::alpha() const {
  return l_ == 0 ? static_cast<double>(jump_[0]) * harmonic_ / 2 : 0;
}

}  // namespace apsis
