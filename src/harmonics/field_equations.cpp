#include "harmonics/field_equations.hpp"

namespace apsis {
namespace {

using Polynomial = InverseRadiusPolynomial;

constexpr Polynomial operator*(const Polynomial& x, const Polynomial& y) {
  Polynomial product;
  for (std::size_t i = 0; i < product.coefficient.size(); ++i) {
    for (std::size_t j = 0; i + j < product.coefficient.size(); ++j) {
      product.coefficient[i + j] += x.coefficient[i] * y.coefficient[j];
    }
  }
  return product;
}

/// a + b/r.
constexpr Polynomial linear(double a, double b = 0) { return {{a, b}}; }

constexpr auto coupling_table() {
  constexpr auto none = Derivative::none;
  constexpr auto dt = Derivative::t;
  constexpr auto dx = Derivative::x;
  constexpr Polynomial f = linear(1, -2);
  constexpr Polynomial df{{0, 0, 2}};
  constexpr Polynomial q = f * df;  // 2 f / r^2
  return std::to_array<Coupling>({
      // M1 = 2 f f' d_x h3 + q (1 - 4/r)(h1 - h5 - f h3) - q f (1 - 6/r) h6
      {h1, h3, dx, q * linear(2)},
      {h1, h1, none, q * linear(1, -4)},
      {h1, h5, none, q * linear(-1, 4)},
      {h1, h3, none, q * f * linear(-1, 4)},
      {h1, h6, none, q * f * linear(-1, 6)},
      // M2 = 2 f f' d_x h3 + 2 f' (d_t + d_x)(h2 - h1) + q f (h2 - h4)
      //      - (2q/r)(h1 - h5 - f h3 - 2 f h6)
      {h2, h3, dx, q * linear(2)},
      {h2, h2, dt, df * linear(2)},
      {h2, h2, dx, df * linear(2)},
      {h2, h1, dt, df * linear(-2)},
      {h2, h1, dx, df * linear(-2)},
      {h2, h2, none, q * f},
      {h2, h4, none, q * f * linear(-1)},
      {h2, h1, none, q * linear(0, -2)},
      {h2, h5, none, q * linear(0, 2)},
      {h2, h3, none, q * f * linear(0, 2)},
      {h2, h6, none, q * f * linear(0, 4)},
      // M3 = M6 = -q (h1 - h5 - (1 - 4/r)(h3 + h6))
      {h3, h1, none, q * linear(-1)},
      {h3, h5, none, q},
      {h3, h3, none, q * linear(1, -4)},
      {h3, h6, none, q * linear(1, -4)},
      {h6, h1, none, q * linear(-1)},
      {h6, h5, none, q},
      {h6, h3, none, q * linear(1, -4)},
      {h6, h6, none, q * linear(1, -4)},
      // M4 = f' (d_t + d_x)(h4 - h5) - q Lam h2 - (q/r)(3 h4 + 2 h5 - h7 + Lam h6)
      {h4, h4, dt, df},
      {h4, h4, dx, df},
      {h4, h5, dt, df * linear(-1)},
      {h4, h5, dx, df * linear(-1)},
      {h4, h2, none, q * linear(-1)},
      {h4, h4, none, q * linear(0, -3)},
      {h4, h5, none, q * linear(0, -2)},
      {h4, h7, none, q * linear(0, 1)},
      {h4, h6, none, q * linear(0, -1)},
      // M5 = q ((2 - 9/r) h5 - Lam (h1 - f h3) + (1 - 3/r)(Lam h6 - h7))
      {h5, h5, none, q * linear(2, -9)},
      {h5, h1, none, q * linear(-1)},
      {h5, h3, none, q * f},
      {h5, h6, none, q * linear(1, -3)},
      {h5, h7, none, q * linear(-1, 3)},
      // M7 = -q (h7 + lam h5)
      {h7, h7, none, q * linear(-1)},
      {h7, h5, none, q * linear(-1)},
  });
}

constexpr auto even_couplings = coupling_table();

/// M8, M9 and M10 are M4, M5 and M7 with h8, h9, h10 for h4, h5, h7 and without the scalars.
constexpr auto odd_couplings = [] {
  std::array<Coupling, 11> table{};
  std::size_t count = 0;
  for (const Coupling& term : even_couplings) {
    if (spin[term.row] == 0 || spin[term.column] == 0) continue;
    table.at(count++) = {odd_partner[term.row], odd_partner[term.column], term.derivative,
                         term.factor};
  }
  return table;
}();

}  // namespace

double InverseRadiusPolynomial::operator()(double r) const {
  double sum = 0;
  const double u = 1 / r;
  for (std::size_t n = coefficient.size(); n-- > 0;) sum = sum * u + coefficient[n];
  return sum;
}

std::span<const Coupling> couplings(Parity parity) {
  if (parity == Parity::even) return even_couplings;
  return odd_couplings;
}

RadialOperator::RadialOperator(const Multipole& multipole, double r)
    : slots_(slot_count(multipole.parity())),
      f_(1 - 2 / r),
      df_(2 / (r * r)),
      potential_(f_ / (r * r) * (2 / r + multipole.eigenvalue())) {
  const int first = first_field(multipole.parity());
  for (const auto& [row, column, derivative, factor] : couplings(multipole.parity())) {
    if (spin[row] > multipole.l || spin[column] > multipole.l) continue;
    const double raising = spin[row] > spin[column] ? multipole.eigenvalue() - 2 * spin[column] : 1;
    terms_.at(count_++) = {row - first, column - first, derivative, raising * factor(r)};
  }
}

std::array<std::complex<double>, 4> gauge_conditions(int l, double r, const FieldJet& h) {
  const auto& [v, dr, dt] = h;
  const double f = 1 - 2 / r;
  return {
      -dt[h1] - f * dt[h3] + f * dr[h2] + f / r * (v[h2] - v[h4]),
      dt[h2] - f * dr[h1] + f * f * dr[h3] - f / r * (v[h1] - v[h5] - f * v[h3] - 2 * f * v[h6]),
      dt[h4] - f * dr[h5] - f / r * (2.0 * v[h5] + l * (l + 1.0) * v[h6] - v[h7]),
      dt[h8] - f * dr[h9] - f / r * (2.0 * v[h9] - v[h10])};
}

}  // namespace apsis
