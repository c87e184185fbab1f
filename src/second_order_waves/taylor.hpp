#pragma once

#include <array>
#include <complex>

namespace apsis::second_order {

using Number = std::complex<double>;

/// c[0] + c[1] x + c[2] x^2, in arithmetic that drops the higher powers of x.
struct Taylor {
  std::array<Number, 3> c{};

  Taylor() = default;
  Taylor(double constant) : c{constant} {}  // NOLINT(*-explicit-*)
  Taylor(Number constant, Number linear, Number quadratic = 0) : c{constant, linear, quadratic} {}

  /// Its x^2 term is unknown, and left as zero.
  [[nodiscard]] Taylor derivative() const { return {c[1], 2.0 * c[2]}; }

  friend Taylor operator+(const Taylor& a, const Taylor& b) {
    return {a.c[0] + b.c[0], a.c[1] + b.c[1], a.c[2] + b.c[2]};
  }
  friend Taylor operator-(const Taylor& a) { return {-a.c[0], -a.c[1], -a.c[2]}; }
  friend Taylor operator-(const Taylor& a, const Taylor& b) { return a + -b; }
  friend Taylor operator*(double x, const Taylor& a) {
    return {x * a.c[0], x * a.c[1], x * a.c[2]};
  }
  friend Taylor operator*(const Taylor& a, const Taylor& b) {
    return {a.c[0] * b.c[0], a.c[0] * b.c[1] + a.c[1] * b.c[0],
            a.c[0] * b.c[2] + a.c[1] * b.c[1] + a.c[2] * b.c[0]};
  }
  friend Taylor operator/(const Taylor& a, const Taylor& b) {
    const Number first = a.c[0] / b.c[0];
    const Number second = (a.c[1] - first * b.c[1]) / b.c[0];
    return {first, second, (a.c[2] - first * b.c[2] - second * b.c[1]) / b.c[0]};
  }
  friend Taylor exp(const Taylor& a) {
    const Number value = std::exp(a.c[0]);
    return {value, value * a.c[1], value * (a.c[2] + a.c[1] * a.c[1] / 2.0)};
  }
  friend Taylor log(const Taylor& a) {
    const Number slope = a.c[1] / a.c[0];
    return {std::log(a.c[0]), slope, a.c[2] / a.c[0] - slope * slope / 2.0};
  }
};

[[nodiscard]] inline Number leading(const Number& z) { return z; }
[[nodiscard]] inline Number leading(const Taylor& z) { return z.c[0]; }

}  // namespace apsis::second_order
