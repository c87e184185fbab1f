#pragma once

// Everything slow in a signal is a polynomial of degree 15, on an interval mapped to [-1, 1].

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

namespace apsis::waveform {

using Amplitude = std::complex<double>;

inline constexpr int node_count = 16;

template <class T>
using AtNodes = std::array<T, node_count>;

struct Interval {
  double from = 0;
  double to = 0;

  [[nodiscard]] double middle() const { return (from + to) / 2; }
  [[nodiscard]] double radius() const { return (to - from) / 2; }
  [[nodiscard]] double mapped(double value) const { return (value - middle()) / radius(); }
  /// With the ends, and what rounds to them.
  [[nodiscard]] bool holds(double value) const {
    return value >= from - 4e-15 * std::abs(from) && value <= to + 4e-15 * std::abs(to);
  }
  /// The k-th of `count` equal parts.
  [[nodiscard]] Interval part(int k, int count) const {
    const auto edge = [&](int j) { return j < count ? from + (to - from) * j / count : to; };
    return {edge(k), edge(k + 1)};
  }
  /// Empty, with from >= to, if the two do not overlap.
  [[nodiscard]] Interval within(const Interval& other) const {
    return {std::max(from, other.from), std::min(to, other.to)};
  }
  /// The rising Chebyshev points, with both ends, so that neighbouring fits join.
  [[nodiscard]] AtNodes<double> nodes() const;
};

/// In powers of x, which Horner's rule sums at half the cost of a Chebyshev series.
template <class T>
struct Polynomial {
  std::array<T, node_count> powers{};

  [[nodiscard]] T operator()(double x) const {
    T sum = powers.back();
#pragma GCC unroll 16
    for (int k = node_count - 2; k >= 0; --k) sum = sum * x + powers[k];
    return sum;
  }

  /// The value and the first Count - 1 derivatives, with respect to radius * x.
  template <int Count>
  [[nodiscard]] std::array<T, Count> derivatives(double x, double radius = 1) const {
    std::array<T, Count> sums{};
    for (int k = node_count - 1; k >= 0; --k) {
      for (int order = Count - 1; order > 0; --order)
        sums[order] = sums[order] * x + sums[order - 1];
      sums[0] = sums[0] * x + powers[k];
    }
    double factor = 1;
    for (int order = 1; order < Count; ++order) sums[order] *= factor *= order / radius;
    return sums;
  }

  /// *this += factor * other.
  void add(const T& factor, const Polynomial& other) {
    for (int k = 0; k < node_count; ++k) powers[k] += factor * other.powers[k];
  }
};

template <class T>
struct Fit {
  Polynomial<T> polynomial;
  double error = 0;  ///< the size of the last two Chebyshev coefficients
};

/// The interpolant of values at the nodes. T is double or Amplitude.
template <class T>
[[nodiscard]] Fit<T> fit(const AtNodes<T>& values);

/// std::abs guards against overflow, at ten times the cost.
[[nodiscard]] inline double magnitude(const Amplitude& z) {
  return std::sqrt(z.real() * z.real() + z.imag() * z.imag());
}

}  // namespace apsis::waveform
