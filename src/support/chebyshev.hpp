#pragma once

// Polynomial interpolation at Chebyshev points (Berrut and Trefethen, SIAM Review 46, 501).

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

namespace apsis::chebyshev {

/// T_0(x), T_1(x), ... and, if there is room for them, as many derivatives in x.
void polynomials(double x, std::span<double> values, std::span<double> slopes = {});

/// The terms w_j / (x - x_j) of the barycentric formula. Divided by their sum, they are the
/// Lagrange polynomials at x. Inline, so that a caller's vector unit and fixed size apply.
inline void barycentric_terms(std::span<const double> points, std::span<const double> weights,
                              double x, std::span<double> terms) {
  // The tiny offset acts only on a point itself, and there leaves that point all the weight.
  for (std::size_t j = 0; j < terms.size(); ++j) terms[j] = weights[j] / (x - points[j] + 0x1p-500);
}

enum class Kind {
  lobatto,  ///< the extrema x_j = -cos(pi j / (N - 1)), with both ends
  gauss,    ///< the roots x_j = -cos(pi (j + 1/2) / N)
};

/// N rising points, mapped linearly from [-1, 1] to [first, last], and the polynomial of degree
/// N - 1 through values given there.
class Nodes {
 public:
  Nodes(Kind kind, std::size_t count, double first = -1, double last = 1);

  [[nodiscard]] std::size_t size() const { return points_.size(); }
  [[nodiscard]] const std::vector<double>& points() const { return points_; }
  /// Those of the barycentric formula. They do not depend on the interval.
  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

  /// The N Lagrange polynomials at x: the interpolant is their sum with the values.
  void basis(double x, std::span<double> values) const;
  /// Takes the values to the derivative of this order, 1 or more, at the points: entry i N + j is
  /// what the value j adds at the point i.
  [[nodiscard]] std::vector<double> derivative_matrix(int order) const;
  /// What the value j adds to the interpolant's coefficient of T_n.
  [[nodiscard]] double to_coefficient(std::size_t n, std::size_t j) const;

 private:
  /// x_j = -cos(angle)
  [[nodiscard]] double angle(std::size_t j) const;

  Kind kind_;
  std::vector<double> points_;
  std::vector<double> weights_;
};

/// The Lagrange polynomials at x of a few distinct points, such as a stretch of a longer set.
void local_basis(std::span<const double> points, double x, std::span<double> values);

/// Integrals of the interpolant at the N roots on [-1, 1], in any precision.
template <class T>
class Quadrature {
 public:
  Quadrature(int count, const T& pi) : count_(count) {
    using std::cos;
    for (int n = 0; n < 4 * count; ++n) cosines_.push_back(cos(pi * n / (2 * count)));
  }

  [[nodiscard]] const T& point(int j) const { return polynomial(1, j); }

  /// Of Fejer's first rule, for the integral over the whole interval.
  [[nodiscard]] T weight(int j) const {
    T sum = 1;
    for (int n = 2; n < count_; n += 2) sum -= 2 * polynomial(n, j) / (n * n - 1);
    return sum * 2 / count_;
  }

  /// Puts the integrals from -1 to each point in `partial`, and returns that to +1.
  T integrate(std::span<const T> values, std::span<T> partial) const {
    std::vector<T> series(values.size() + 2, T(0));
    for (int j = 0; j < count_; ++j) {
      for (int n = 0; n < count_; ++n) series[n] += polynomial(n, j) * values[j];
      partial[j] = 0;
    }
    T whole = 0;
    for (int n = 1; n <= count_; ++n) {
      const T term = (series[n - 1] - series[n + 1]) / (n * count_);
      const int at_start = n % 2 == 0 ? 1 : -1;
      for (int j = 0; j < count_; ++j) partial[j] += term * (polynomial(n, j) - at_start);
      whole += term * (1 - at_start);
    }
    return whole;
  }

 private:
  /// T_n at the point j.
  [[nodiscard]] const T& polynomial(int n, int j) const {
    return cosines_[n * (2 * (count_ - j) - 1) % (4 * count_)];
  }

  int count_;
  std::vector<T> cosines_;
};

}  // namespace apsis::chebyshev
