#pragma once

#include <span>
#include <vector>

namespace apsis::second_order {

/// P_0(x), P_1(x), ..., for a real or complex x.
template <class T>
void legendre_polynomials(const T& x, std::span<T> values) {
  for (std::size_t n = 0; n < values.size(); ++n) {
    const auto j = static_cast<double>(n);
    values[n] =
        n < 2 ? (n == 0 ? T(1) : x) : (2 - 1 / j) * x * values[n - 1] - (1 - 1 / j) * values[n - 2];
  }
}

/// The Gauss-Legendre rule on [-1, 1], ascending.
struct GaussRule {
  /// Kept for each count. Safe to call from several threads.
  [[nodiscard]] static const GaussRule& of(std::size_t count);

  std::vector<double> points;
  std::vector<double> weights;
  std::vector<std::vector<double>> polynomials;  ///< P_n at the point j, by [j][n]

  /// How far the sum of the terms, each a weight times an integrand, is from the integral.
  [[nodiscard]] double error(std::span<const double> terms) const;
};

/// The same for the midpoint rule on half a period of an even function.
[[nodiscard]] double midpoint_error(std::span<const double> terms);

}  // namespace apsis::second_order
