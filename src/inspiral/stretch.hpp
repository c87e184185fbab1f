#pragma once

#include <valarray>

namespace apsis::inspiral {

/// Calculus on an interval, for functions sampled at its Chebyshev-Lobatto nodes.
class Stretch {
 public:
  static constexpr std::size_t nodes = 20;
  using Values = std::valarray<double>;

  Stretch(double begin, double end) : begin_(begin), end_(end) {}

  [[nodiscard]] double begin() const { return begin_; }
  [[nodiscard]] double end() const { return end_; }
  [[nodiscard]] double point(std::size_t j) const;

  [[nodiscard]] double interpolate(const Values& f, double s) const;
  [[nodiscard]] Values derivative(const Values& f) const;
  /// From the beginning to each node.
  [[nodiscard]] Values integral(const Values& f) const;
  /// The solution of dy/ds = slope y + source that begins at `start`.
  [[nodiscard]] Values solve(const Values& slope, const Values& source, double start) const;

  /// The size of the two highest Chebyshev coefficients of these values.
  [[nodiscard]] static double tail(const double* values);
  /// Those of the barycentric formula.
  [[nodiscard]] static const double* weights();

 private:
  double begin_;
  double end_;
};

}  // namespace apsis::inspiral
