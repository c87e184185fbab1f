#pragma once

#include <cmath>
#include <complex>
#include <type_traits>

#include "support/lanes.hpp"

namespace apsis {

/// A complex number over Lanes or extended precision, for which std::complex is unspecified.
template <class Real>
struct Complex {
  Real re;
  Real im;

  Complex& operator+=(const Complex& z) { return re += z.re, im += z.im, *this; }
  Complex& operator-=(const Complex& z) { return re -= z.re, im -= z.im, *this; }

  /// *this += x y.
  void add_product(const Complex& x, const Complex& y) { multiply_add(*this, x, y); }
  void add_product(const Real& x, const Complex& y) { multiply_add(*this, x, y); }

  friend Complex operator+(const Complex& x, const Complex& y) {
    return {x.re + y.re, x.im + y.im};
  }
  friend Complex operator-(const Complex& x, const Complex& y) {
    return {x.re - y.re, x.im - y.im};
  }
  friend Complex operator-(const Complex& x) { return {-x.re, -x.im}; }
  friend Complex operator*(const Real& x, const Complex& y) { return {x * y.re, x * y.im}; }
  friend Complex operator*(const Complex& x, const Complex& y) {
    return {x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re};
  }
  friend Complex conj(const Complex& z) { return {z.re, -z.im}; }
  friend Complex times_i(const Complex& z) { return {-z.im, z.re}; }
  friend Real norm(const Complex& z) { return z.re * z.re + z.im * z.im; }
};

/// As four fused multiply-adds.
template <class Real>
void multiply_add(Complex<Real>& sum, const Complex<Real>& x, const Complex<Real>& y) {
  sum.re += x.re * y.re;
  sum.im += x.re * y.im;
  sum.re -= x.im * y.im;
  sum.im += x.im * y.re;
}

template <class Real>
void multiply_add(Complex<Real>& sum, const Real& x, const Complex<Real>& y) {
  sum.re += x * y.re;
  sum.im += x * y.im;
}

template <class Part, class Whole>
[[nodiscard]] Complex<Part> load(const Register<Part>& part, const Complex<Whole>& z) {
  return {part.load(z.re), part.load(z.im)};
}

template <class Part, class Whole>
void store(const Register<Part>& part, const Complex<Part>& value, Complex<Whole>& z) {
  part.store(value.re, z.re);
  part.store(value.im, z.im);
}

/// exp(i angle).
template <class Real>
[[nodiscard]] Complex<Real> unit_phase(const Real& angle) {
  using std::cos;
  using std::sin;
  if constexpr (HasLanes<Real>) {
    Complex<Real> z{};
    for (int i = 0; i < lane_count; ++i) {
      const Scalar<Real> x = angle[i];
      z.re.set(i, cos(x));
      z.im.set(i, sin(x));
    }
    return z;
  } else {
    return {cos(angle), sin(angle)};
  }
}

template <class Real>
[[nodiscard]] std::complex<double> complex_lane(const Complex<Real>& z, int index) {
  return {static_cast<double>(lane(z.re, index)), static_cast<double>(lane(z.im, index))};
}

inline void set_lane(Complex<Lanes>& z, int index, std::complex<double> value) {
  z.re[index] = value.real();
  z.im[index] = value.imag();
}

template <class Real>
void copy_lane(const Complex<Real>& from, int index, Complex<Real>& to) {
  to.re.set(index, from.re[index]);
  to.im.set(index, from.im[index]);
}

/// From and to eight consecutive numbers.
inline Complex<Lanes> load_lanes(const std::complex<double>* z) {
  return {by_lane<Lanes>([&](int i) { return z[i].real(); }),
          by_lane<Lanes>([&](int i) { return z[i].imag(); })};
}
inline void store_lanes(const Complex<Lanes>& value, std::complex<double>* z) {
  for (int i = 0; i < lane_count; ++i) z[i] = complex_lane(value, i);
}

inline Complex<Lanes> broadcast(std::complex<double> z) { return {z.real(), z.imag()}; }

inline std::complex<double> sum_of_lanes(const Complex<Lanes>& z) {
  return {sum_of_lanes(z.re), sum_of_lanes(z.im)};
}

}  // namespace apsis
