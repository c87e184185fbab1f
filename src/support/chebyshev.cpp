#include "support/chebyshev.hpp"

#include <numbers>
#include <numeric>

namespace apsis::chebyshev {

void polynomials(double x, std::span<double> values, std::span<double> slopes) {
  for (std::size_t n = 0; n < values.size(); ++n) {
    values[n] = n > 1 ? 2 * x * values[n - 1] - values[n - 2] : (n == 0 ? 1 : x);
  }
  for (std::size_t n = 0; n < slopes.size(); ++n) {
    slopes[n] =
        n > 1 ? 2 * x * slopes[n - 1] - slopes[n - 2] + 2 * values[n - 1] : static_cast<double>(n);
  }
}

Nodes::Nodes(Kind kind, std::size_t count, double first, double last)
    : kind_(kind), points_(count), weights_(count) {
  for (std::size_t j = 0; j < count; ++j) {
    const double root = std::sin(angle(j) / 2);  // of (1 + x) / 2, which keeps its digits near 0
    points_[j] = std::lerp(first, last, root * root);
    const bool end = j == 0 || j + 1 == count;
    const double magnitude = kind == Kind::gauss ? std::sin(angle(j)) : (end ? 0.5 : 1);
    weights_[j] = j % 2 == 0 ? magnitude : -magnitude;
  }
}

double Nodes::angle(std::size_t j) const {
  const auto index = static_cast<double>(j);
  const auto count = static_cast<double>(size());
  return std::numbers::pi * (kind_ == Kind::gauss ? (index + 0.5) / count : index / (count - 1));
}

void Nodes::basis(double x, std::span<double> values) const {
  barycentric_terms(points_, weights_, x, values);
  const double scale = 1 / std::reduce(values.begin(), values.end());
  for (double& value : values) value *= scale;
}

// D(k)_ij = k (w_j D(k-1)_ii / w_i - D(k-1)_ij) / (x_i - x_j), and each row sums to zero.
std::vector<double> Nodes::derivative_matrix(int order) const {
  std::vector<double> matrix(size() * size());
  for (std::size_t i = 0; i < size(); ++i) {
    const std::span row = std::span(matrix).subspan(i * size(), size());
    row[i] = 1;
    for (int k = 1; k <= order; ++k) {
      double sum = 0;
      for (std::size_t j = 0; j < size(); ++j) {
        if (j == i) continue;
        row[j] = k * (weights_[j] / weights_[i] * row[i] - row[j]) / (points_[i] - points_[j]);
        sum += row[j];
      }
      row[i] = -sum;
    }
  }
  return matrix;
}

double Nodes::to_coefficient(std::size_t n, std::size_t j) const {
  const auto count = static_cast<double>(size());
  const double polynomial = (n % 2 == 0 ? 1 : -1) * std::cos(static_cast<double>(n) * angle(j));
  if (kind_ == Kind::gauss) return (n == 0 ? 1 : 2) * polynomial / count;
  return (n == 0 || n + 1 == size() ? 1 : 2) * std::abs(weights_[j]) * polynomial / (count - 1);
}

void local_basis(std::span<const double> points, double x, std::span<double> values) {
  for (std::size_t j = 0; j < points.size(); ++j) {
    double above = 1;
    double below = 1;
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (i == j) continue;
      above *= x - points[i];
      below *= points[j] - points[i];
    }
    values[j] = above / below;
  }
}

}  // namespace apsis::chebyshev
