#include "inspiral/stretch.hpp"

#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "support/chebyshev.hpp"

namespace apsis::inspiral {
namespace {

/// The nodes on [-1, 1], and the matrices that act on values there, row by row.
struct UnitStretch {
  static constexpr std::size_t size = Stretch::nodes;

  chebyshev::Nodes nodes{chebyshev::Kind::lobatto, size};
  std::vector<double> derivative = nodes.derivative_matrix(1);
  std::vector<double> coefficients = std::vector<double>(size * size);
  std::vector<double> integral = std::vector<double>(size * size);

  UnitStretch() {
    for (std::size_t k = 0; k < size * size; ++k) {
      coefficients[k] = nodes.to_coefficient(k / size, k % size);
    }
    const auto from = antiderivatives(-1);
    for (std::size_t i = 1; i < size; ++i) {
      const auto to = antiderivatives(nodes.points()[i]);
      for (std::size_t k = 0; k < size * size; ++k) {
        integral[i * size + k % size] += (to[k / size] - from[k / size]) * coefficients[k];
      }
    }
  }

  /// That of T_n is T_(n+1) / (2 (n + 1)) - T_(n-1) / (2 (n - 1)).
  static std::array<double, size> antiderivatives(double x) {
    std::array<double, size + 1> T{};
    chebyshev::polynomials(x, T);
    std::array<double, size> result{T[1], T[2] / 4};
    for (std::size_t n = 2; n < size; ++n) {
      result[n] =
          (T[n + 1] / static_cast<double>(n + 1) - T[n - 1] / static_cast<double>(n - 1)) / 2;
    }
    return result;
  }
};

const UnitStretch& unit_stretch() {
  static const UnitStretch unit;
  return unit;
}

double row_times(const std::vector<double>& matrix, std::size_t row, const double* values) {
  return std::transform_reduce(values, values + Stretch::nodes, &matrix[row * Stretch::nodes], 0.0);
}

Stretch::Values matrix_times(const std::vector<double>& matrix, const Stretch::Values& f) {
  Stretch::Values product(Stretch::nodes);
  for (std::size_t i = 0; i < Stretch::nodes; ++i) product[i] = row_times(matrix, i, &f[0]);
  return product;
}

}  // namespace

double Stretch::point(std::size_t j) const {
  return std::lerp(begin_, end_, (1 + unit_stretch().nodes.points()[j]) / 2);
}

double Stretch::interpolate(const Values& f, double s) const {
  std::array<double, nodes> basis{};
  unit_stretch().nodes.basis(2 * (s - begin_) / (end_ - begin_) - 1, basis);
  return std::inner_product(basis.begin(), basis.end(), &f[0], 0.0);
}

Stretch::Values Stretch::derivative(const Values& f) const {
  return matrix_times(unit_stretch().derivative, f - f[0]) * (2 / (end_ - begin_));
}

Stretch::Values Stretch::integral(const Values& f) const {
  return matrix_times(unit_stretch().integral, f) * ((end_ - begin_) / 2);
}

Stretch::Values Stretch::solve(const Values& slope, const Values& source, double start) const {
  const Values factor = std::exp(integral(slope));
  return factor * (start + integral(source / factor));
}

double Stretch::tail(const double* values) {
  const std::vector<double>& coefficients = unit_stretch().coefficients;
  return std::abs(row_times(coefficients, nodes - 1, values)) +
         std::abs(row_times(coefficients, nodes - 2, values));
}

const double* Stretch::weights() { return unit_stretch().nodes.weights().data(); }

}  // namespace apsis::inspiral
