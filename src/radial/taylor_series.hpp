#pragma once

// A full set of solutions as Taylor series, u(sigma0 + h x) = sum_k u_k x^k. The coefficients of
// the equations are polynomials, so u_k follows from the four orders below it. The sparse pattern
// of that recurrence is worked out at compile time and unrolled: this is the hot loop of Apsis.

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>
#include <vector>

#include "radial/equations.hpp"
#include "radial/green_function.hpp"

namespace apsis {

/// Calls function(std::integral_constant<int, i>) for each i of the range.
template <Group Range, class Function>
void unrolled(const Function& function) {
  [&]<int... I>(std::integer_sequence<int, I...>) {
    (function(std::integral_constant<int, Range.begin + I>{}), ...);
  }
  (std::make_integer_sequence<int, Range.end - Range.begin>{});
}

/// Which u_(k - lag)[column] enter u_k[row].
struct RecurrencePattern {
  static constexpr int longest_lag = 4;

  struct Entry {
    int row = 0;
    int column = 0;
    int lag = 0;
    bool complex = false;
    bool has_slope = false;  ///< its weight depends on k
  };
  std::array<Entry, 64> entries{};
  int count = 0;

  constexpr RecurrencePattern(Parity parity, bool adjoint) {
    for (const hyperboloidal::Monomial& term : hyperboloidal::terms(parity, adjoint)) {
      for (int power = 0; power <= term.sigma_power; ++power) {
        const int lag = power + 2 - term.derivative;
        const int index = find(term.row, term.column, lag);
        if (index == count) entries.at(count++) = {term.row, term.column, lag};
        entries[index].complex |= term.omega_power % 2 == 1;
        entries[index].has_slope |= term.derivative == 1;
      }
    }
  }

  [[nodiscard]] constexpr int find(int row, int column, int lag) const {
    int n = 0;
    while (n < count &&
           (entries[n].row != row || entries[n].column != column || entries[n].lag != lag)) {
      ++n;
    }
    return n;
  }
};

template <class Real, Parity Kind, bool Adjoint>
class TaylorSeries {
 public:
  static constexpr int size = slot_count(Kind);
  static constexpr Parity parity = Kind;
  using State = WithSlope<Columns<Real>>;

  void set_equations(int l, const Real& omega) {
    polynomials_ = {};
    for (const hyperboloidal::Monomial& term : hyperboloidal::terms(Kind, Adjoint)) {
      const Complex<Real> value = hyperboloidal::coefficient(term, l, Kind, omega);
      for (int power = 0; power <= term.sigma_power; ++power) {
        const int index = pattern.find(term.row, term.column, power + 2 - term.derivative);
        polynomials_[index][term.derivative][term.sigma_power - power] +=
            Real(binomial[term.sigma_power][power]) * value;
      }
    }
    for (int i = 0; i < size; ++i) weight_[i] = std::pow(l + 1.0, -2 * spin_of_unknown(Kind, i));
    if (Adjoint) std::ranges::transform(weight_, weight_.begin(), [](double w) { return 1 / w; });
  }

  /// From now on, works on all the columns or on the last alone, which can hold any solution.
  void keep_last_column_only(bool only) { first_column_ = only ? size - 1 : 0; }

  /// The series through `state` at an ordinary point, to a relative accuracy. A lane may take a
  /// step of zero.
  void expand(const Real& sigma, const Real& step, const State& state, double accuracy) {
    shift(sigma, step, -1.0 / hyperboloidal::principal_at(sigma));
    vectorised<Real>([&] {
      for_entries([&](int column, int i) {
        order(0)[column][i] = state.value[column][i];
        order(1)[column][i] = step * state.slope[column][i];
        first_slope_[column][i] = state.slope[column][i];
      });
    });
    set_floor(accuracy);
    for (last_ = 2;; ++last_) {
      recur(last_, T(1.0) / T(last_ * (last_ - 1.0)));
      if (converged()) break;
    }
  }

  /// The series that is regular at sigma = 0 or 1, with the given values there. P vanishes, so each
  /// equation fixes the order that it holds at lag 1, on the diagonal. At null infinity the series
  /// is asymptotic, and the step must be short enough for it to reach the accuracy.
  void expand_at_boundary(double sigma, const Real& step, const Columns<Real>& values,
                          double accuracy) {
    shift(sigma, step, 1.0);
    order(0) = values;
    order(1) = {};
    set_floor(accuracy);
    for (last_ = 1;; ++last_) {
      recur(last_ + 1, 1.0);
      vectorised<Real>([&] {
        Slots<Real> inverse;
        unrolled<Group{0, size}>([&](auto i) {
          constexpr int diagonal = pattern.find(i, i, 1);
          inverse[i] = (-1.0 / (norm(weights_[diagonal]) + tiny)) * conj(weights_[diagonal]);
        });
        for_entries([&](int column, int i) {
          order(last_)[column][i] = inverse[i] * order(last_ + 1)[column][i];
          order(last_ + 1)[column][i] = {};
          if (last_ == 1) first_slope_[column][i] = over_step_ * order(1)[column][i];
        });
      });
      if (converged()) break;
    }
  }

  [[nodiscard]] int highest_order() const { return last_; }

  /// The solutions at sigma0 + h x, with their slopes in sigma.
  void evaluate(const Real& point, State& state) const {
    by_register<Real>([&]<class Part>(const Register<Part>& part) {
      const Part x = part.load(point);
      const Part x_over_step = x * part.load(over_step_);
      for_columns([&]<Group Rows>(int column) {
        Slots<Part> value;  // of (u - u_0 - u_1 x) / x^2
        Slots<Part> slope;
        unrolled<Rows>([&](auto i) { value[i] = slope[i] = {}; });
        for (int k = last_; k >= 2; --k) {
          unrolled<Rows>([&](auto i) {
            slope[i] = x * slope[i] + value[i];
            value[i] = x * value[i] + load(part, order(k)[column][i]);
          });
        }
        unrolled<Rows>([&](auto i) {
          const Complex<Part> rise = x_over_step * (Part(2.0) * value[i] + x * slope[i]);
          store(part, load(part, first_slope_[column][i]) + rise, state.slope[column][i]);
          const Complex<Part> rest = x * (load(part, order(1)[column][i]) + x * value[i]);
          store(part, load(part, order(0)[column][i]) + rest, state.value[column][i]);
        });
      });
    });
  }

  /// The values alone at several points, a column at a time so that its series stays in cache.
  void evaluate(std::span<const Scalar<Real>> points, std::span<Columns<Real>> values) const {
    by_register<Real>([&]<class Part>(const Register<Part>& part) {
      for_columns([&]<Group Rows>(int column) {
        for (std::size_t point = 0; point < points.size(); ++point) {
          const Part& x = points[point];
          Slots<Part> value;
          unrolled<Rows>([&](auto i) { value[i] = {}; });
          for (int k = last_; k >= 0; --k) {
            unrolled<Rows>(
                [&](auto i) { value[i] = x * value[i] + load(part, order(k)[column][i]); });
          }
          unrolled<Rows>([&](auto i) { store(part, value[i], values[point][column][i]); });
        }
      });
    });
  }

 private:
  using T = Scalar<Real>;
  static constexpr RecurrencePattern pattern{Kind, Adjoint};
  static constexpr int most_orders = 240;
  static constexpr double tiny = 1e-280;  // makes 0 / 0 zero in a lane that does not move
  static constexpr std::array<std::array<double, 4>, 4> binomial{
      {{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}}};

  /// Calls function<support>(column) for each column.
  template <class Function>
  void for_columns(const Function& function) const {
    unrolled<Group{0, size}>([&](auto first) {
      constexpr Group group = group_of(Kind, first);
      if constexpr (group.begin == first) {
        constexpr Group rows = support(Kind, first, Adjoint);
#pragma GCC unroll 1
        for (int column = std::max(group.begin, first_column_); column < group.end; ++column) {
          function.template operator()<rows>(column);
        }
      }
    });
  }

  template <class Function>
  void for_entries(const Function& function) const {
#pragma GCC unroll 1
    for (int column = first_column_; column < size; ++column) {
      const Group rows = support(Kind, column, Adjoint);
      for (int i = rows.begin; i < rows.end; ++i) function(column, i);
    }
  }

  Columns<Real>& order(int k) { return orders_[k + RecurrencePattern::longest_lag]; }
  [[nodiscard]] const Columns<Real>& order(int k) const {
    return orders_[k + RecurrencePattern::longest_lag];
  }

  /// The squared norm of one order.
  void measure(int k, Real& sum) const {
    vectorised<Real>([&] {
      Real total = 0.0;
      for_entries([&](int column, int i) { total += weight_[i] * norm(order(k)[column][i]); });
      sum = total;
    });
  }

  void set_floor(double accuracy) {
    Real slope;
    measure(0, floor_);
    measure(1, slope);
    floor_ = (floor_ + slope) * (accuracy * accuracy / 256);
    next_test_ = 6;
  }

  /// Terms fall by a factor of less than 16 as a rule, which tells when to look again.
  [[nodiscard]] bool converged() {
    if (last_ < next_test_) return false;
    Real term;
    measure(last_, term);
    double excess = 0;
    for (int i = 0; i < lanes_in<Real>; ++i) {
      excess = std::max(excess, static_cast<double>(lane(term, i) / lane(floor_, i)));
    }
    if (excess <= 1) return true;
    if (last_ >= most_orders) throw std::runtime_error("a radial series does not converge");
    next_test_ = std::min(most_orders, last_ + 1 + std::min(std::ilogb(excess) / 5, 12));
    return false;
  }

  /// Re-expands the coefficients about sigma, in powers of x, and multiplies them by `scale`.
  void shift(const Real& sigma, const Real& step, const Real& scale) {
    vectorised<Real>([&] {
      over_step_ = step / (step * step + tiny);
      std::array<Real, RecurrencePattern::longest_lag + 1> factor{scale};
      for (std::size_t lag = 1; lag < factor.size(); ++lag) factor[lag] = factor[lag - 1] * step;
#pragma GCC unroll 1
      for (int n = 0; n < pattern.count; ++n) {
        for (int derivative = 0; derivative <= (pattern.entries[n].has_slope ? 1 : 0);
             ++derivative) {
          const auto& c = polynomials_[n][derivative];
          shifted_[n][derivative] = factor[pattern.entries[n].lag] *
                                    (c[0] + sigma * (c[1] + sigma * (c[2] + sigma * c[3])));
        }
      }
      for (int lag = 1; lag <= 3; ++lag) {
        Real sum = 0.0;
        for (int a = 3; a >= lag; --a)
          sum = sum * sigma + binomial[a][lag] * hyperboloidal::principal[a];
        shifted_principal_[lag] = factor[lag] * sum;
      }
    });
  }

  /// u_k = scale * sum over the pattern of (C0 + j C1 + j (j-1) P) u_j, with j = k - lag.
  void recur(int k, const T& scale) {
    by_register<Real>([&]<class Part>(const Register<Part>& part) {
      unrolled<Group{0, pattern.count}>([&](auto n) {
        constexpr RecurrencePattern::Entry entry = pattern.entries[n];
        if constexpr (entry.has_slope) {  // true of every entry that P enters
          const double j = k - entry.lag;
          Complex<Part> weight = load(part, shifted_[n][0]) + Part(j) * load(part, shifted_[n][1]);
          if constexpr (entry.row == entry.column) {
            weight.re += (j * (j - 1)) * part.load(shifted_principal_[entry.lag]);
          }
          store(part, weight, weights_[n]);
        }
      });
      Columns<Real>* const next = &order(k);
      for_columns([&]<Group Rows>(int column) {
        Slots<Part> sum;
        unrolled<Rows>([&](auto i) { sum[i] = {}; });
        unrolled<Group{0, pattern.count}>([&](auto n) {
          constexpr RecurrencePattern::Entry entry = pattern.entries[n];
          if constexpr (std::min(entry.row, entry.column) >= Rows.begin &&
                        std::max(entry.row, entry.column) < Rows.end) {
            const Complex<Part> u = load(part, next[-entry.lag][column][entry.column]);
            const Complex<Real>& weight = entry.has_slope ? weights_[n] : shifted_[n][0];
            if constexpr (entry.complex) {
              sum[entry.row].add_product(load(part, weight), u);
            } else {
              sum[entry.row] += part.load(weight.re) * u;
            }
          }
        });
        unrolled<Rows>([&](auto i) { store(part, Part(scale) * sum[i], (*next)[column][i]); });
      });
    });
  }

  std::array<std::array<std::array<Complex<Real>, 4>, 2>, pattern.count> polynomials_{};
  std::array<std::array<Complex<Real>, 2>, pattern.count> shifted_{};
  std::array<Real, 4> shifted_principal_{};
  std::array<Complex<Real>, pattern.count> weights_{};
  Real over_step_ = 0.0;
  Columns<Real> first_slope_{};
  std::array<double, size> weight_{};  ///< evens out the unknowns, which grow as l^spin
  std::vector<Columns<Real>> orders_ =
      std::vector<Columns<Real>>(most_orders + RecurrencePattern::longest_lag + 2);
  Real floor_ = 0.0;
  int first_column_ = 0;
  int last_ = 0;
  int next_test_ = 0;
};

}  // namespace apsis
