#include "support/chebyshev.hpp"

#include <catch2/catch.hpp>
#include <numbers>
#include <numeric>

namespace apsis::chebyshev {
namespace {

TEST_CASE("exp(x) is interpolated and differentiated to rounding at either kind of point") {
  constexpr std::size_t count = 18;
  const Nodes nodes(GENERATE(Kind::lobatto, Kind::gauss), count, 1, 3);
  std::vector<double> values;
  for (const double x : nodes.points()) values.push_back(std::exp(x - 2));
  const auto times_values = [&](const double* row) {
    return std::inner_product(values.begin(), values.end(), row, 0.0);
  };

  std::vector<double> basis(count);
  for (const double x : {1.0, 1.37, nodes.points()[5], 3.0}) {
    nodes.basis(x, basis);
    CHECK(std::abs(times_values(basis.data()) - std::exp(x - 2)) < 1e-14);
    local_basis(nodes.points(), x, basis);
    CHECK(std::abs(times_values(basis.data()) - std::exp(x - 2)) < 1e-14);
  }
  for (const int order : {1, 2}) {
    const std::vector<double> matrix = nodes.derivative_matrix(order);
    for (std::size_t i = 0; i < count; ++i) {
      CHECK(std::abs(times_values(&matrix[i * count]) - values[i]) < 1e-10);
    }
  }
  // exp(x) = I_0(1) + 2 sum I_n(1) T_n(x)
  for (std::size_t n = 0; n < count; ++n) {
    for (std::size_t j = 0; j < count; ++j) basis[j] = nodes.to_coefficient(n, j);
    const double exact = (n == 0 ? 1 : 2) * std::cyl_bessel_i(static_cast<double>(n), 1.0);
    CHECK(std::abs(times_values(basis.data()) - exact) < 1e-14);
  }
}

TEST_CASE("the polynomials are cos(n angle)") {
  constexpr double angle = 0.7;
  std::vector<double> values(12);
  std::vector<double> slopes(12);
  polynomials(std::cos(angle), values, slopes);
  for (int n = 0; n < 12; ++n) {
    CHECK(std::abs(values[n] - std::cos(n * angle)) < 1e-14);
    CHECK(std::abs(slopes[n] - n * std::sin(n * angle) / std::sin(angle)) < 1e-13);
  }
}

TEST_CASE("the quadrature integrates exp(x) to the precision of its type") {
  constexpr int count = 20;
  const Quadrature<long double> rule(count, std::numbers::pi_v<long double>);
  std::vector<long double> values;
  long double weighted = 0;
  for (int j = 0; j < count; ++j) {
    values.push_back(std::exp(rule.point(j)));
    weighted += rule.weight(j) * values.back();
  }
  std::vector<long double> partial(count);
  CHECK(std::abs(rule.integrate(values, partial) - 2 * std::sinh(1.0L)) < 1e-17);
  CHECK(std::abs(weighted - 2 * std::sinh(1.0L)) < 1e-17);
  for (int j = 0; j < count; ++j) CHECK(std::abs(partial[j] - values[j] + std::exp(-1.0L)) < 1e-17);
}

}  // namespace
}  // namespace apsis::chebyshev
