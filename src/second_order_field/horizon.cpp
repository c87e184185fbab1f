#include "second_order_field/horizon.hpp"

#include <cmath>
#include <utility>

#include "radial/equations.hpp"

namespace apsis::second_order_field {
namespace {

/// The series converges up to f = 1, and serves up to 0.2.
constexpr int term_count = 64;
constexpr int band = 5;  ///< the powers of f that the operator makes of one

/// The operator takes v f^n to the sum over j of M_j(n) v f^(n - 1 + j). With P, C1 and C0 in
/// powers of f, M_j(n) = n (n - 1) P_(j+1) - n C1_j + C0_(j-1). M_0 is diagonal.
class Recurrence {
 public:
  explicit Recurrence(const Mode& mode) {
    const Parity parity = mode.multipole.parity();
    for (const hyperboloidal::Monomial& term : hyperboloidal::terms(parity, false)) {
      std::complex<double> value =
          complex_lane(hyperboloidal::coefficient(term, mode.multipole.l, parity, mode.omega), 0);
      for (int j = 0; j <= term.sigma_power; ++j) {  // sigma = 1 - f
        c_[term.derivative][j + 1 - term.derivative][term.row][term.column] += value;
        value *= (j - term.sigma_power) / (j + 1.0);
      }
    }
  }

  [[nodiscard]] std::complex<double> entry(int j, double n, int row, int column) const {
    return (row == column ? n * (n - 1) * principal[j] : 0) - n * c_[1][j][row][column] +
           c_[0][j][row][column];
  }
  /// Its derivative in n, which is what a factor ln f leaves without that factor.
  [[nodiscard]] std::complex<double> rate(int j, double n, int row, int column) const {
    return (row == column ? (2 * n - 1) * principal[j] : 0) - c_[1][j][row][column];
  }

 private:
  static constexpr std::array<double, band> principal{0.5, -1, 0.5, 0, 0};
  std::array<std::array<std::array<Unknowns, slot_total>, band>, 2> c_{};  ///< C0 and C1, by j
};

/// The interpolant in powers of f, for nodes on a range that starts at f = 0.
std::vector<Unknowns> in_powers(const chebyshev::Nodes& nodes, std::span<const Unknowns> rows) {
  const double half_width = (nodes.points().front() + nodes.points().back()) / 2;
  std::vector<Unknowns> powers(term_count);
  std::vector<double> before(term_count);
  std::vector<double> polynomial(term_count);  // T_n(f / half_width - 1)
  polynomial[0] = 1;
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    for (int i = 0; i < slot_total; ++i) {
      std::complex<double> coefficient = 0;
      for (std::size_t j = 0; j < rows.size(); ++j) {
        coefficient += nodes.to_coefficient(n, j) * rows[j][i];
      }
      for (std::size_t a = 0; a <= n; ++a) powers[a][i] += coefficient * polynomial[a];
    }
    for (std::size_t a = 0; a <= n + 1; ++a) {
      const double times_x = (a > 0 ? polynomial[a - 1] / half_width : 0) - polynomial[a];
      before[a] = (n == 0 ? 1 : 2) * times_x - before[a];
    }
    std::swap(before, polynomial);
  }
  return powers;
}

}  // namespace

// M_0(0) vanishes, so the term 1 / f of the source fixes b_0, and a_0 is left to the solver.
HorizonSeries::HorizonSeries(const Mode& mode, const chebyshev::Nodes& nodes,
                             std::span<const Unknowns> rows)
    : plain_(in_powers(nodes, rows)), logarithmic_(term_count) {
  const Recurrence recurrence(mode);
  const int count = slot_count(mode.multipole.parity());
  for (int place = 0; place < term_count; ++place) {
    const int n = place - 1;
    for (int i = 0; i < count; ++i) {
      std::complex<double>& a = plain_[place][i];
      std::complex<double>& b = logarithmic_[place][i];
      for (int j = 1; j < band && j <= place; ++j) {
        for (int column = 0; column < count; ++column) {
          const std::complex<double> entry = recurrence.entry(j, n - j, i, column);
          b -= entry * logarithmic_[place - j][column];
          a -= entry * plain_[place - j][column] +
               recurrence.rate(j, n - j, i, column) * logarithmic_[place - j][column];
        }
      }
      if (n == 0) {
        b = std::exchange(a, 0) / recurrence.rate(0, 0, i, i);
      } else {
        b /= recurrence.entry(0, n, i, i);
        a = (a - recurrence.rate(0, n, i, i) * b) / recurrence.entry(0, n, i, i);
      }
    }
  }
}

WithSlope<Unknowns> HorizonSeries::at(double sigma) const {
  const double f = 1 - sigma;
  WithSlope<Unknowns> u{};
  for (int place = 0; place < term_count; ++place) {
    const double n = place - 1;
    const double power = std::pow(f, n);
    for (int i = 0; i < slot_total; ++i) {
      const std::complex<double> term = plain_[place][i] + std::log(f) * logarithmic_[place][i];
      u.value[i] += power * term;
      u.slope[i] -= power / f * (n * term + logarithmic_[place][i]);
    }
  }
  return u;
}

}  // namespace apsis::second_order_field
