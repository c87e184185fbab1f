#pragma once

// A full set of solutions as Taylor series, u(sigma0 + h x) = sum_k u_k x^k. The coefficients of
// the equations are polynomials, so u_k follows from the four orders below it. The sparse pattern
// of that recurrence is worked out at compile time and unrolled: this is the hot loop of Apsis.
// The lanes of one register run through all orders together, so that their work stays in cache.

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>
#include <vector>

#include "radial/equations.hpp"
#include "radial/green_function.hpp"
#include "support/unrolled.hpp"

namespace apsis {

/// Which u_(k - lag)[column] enter u_k[row]. The entries are sorted by row.
struct RecurrencePattern {
  static constexpr int longest_lag = 4;

  struct Entry {
    int row = 0;
    int column = 0;
    int lag = 0;
    bool complex = false;
    bool has_slope = false;  ///< its weight depends on k; true of every entry that P enters
  };
  std::array<Entry, 64> entries{};
  std::array<Group, slot_total> of_row{};
  int count = 0;

  constexpr RecurrencePattern(Parity parity, bool adjoint) {
    for (const hyperboloidal::Monomial& term : hyperboloidal::terms(parity, adjoint)) {
      if (of_row[term.row].end == 0) of_row[term.row].begin = count;
      for (int power = 0; power <= term.sigma_power; ++power) {
        const int lag = power + 2 - term.derivative;
        const int index = find(term.row, term.column, lag);
        if (index == count) entries.at(count++) = {term.row, term.column, lag};
        entries[index].complex |= term.omega_power % 2 == 1;
        entries[index].has_slope |= term.derivative == 1;
      }
      of_row[term.row].end = count;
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
  using State = WithSlope<Columns<Real>>;

  void set_equations(int l, const Real& omega) {
    polynomials_ = {};
    vectorised<Real>([&] {
      for (const hyperboloidal::Monomial& term : hyperboloidal::terms(Kind, Adjoint)) {
        const Complex<Real> value = hyperboloidal::coefficient(term, l, Kind, omega);
        for (int power = 0; power <= term.sigma_power; ++power) {
          const int index = pattern.find(term.row, term.column, power + 2 - term.derivative);
          polynomials_[index][term.derivative][term.sigma_power - power] +=
              Real(binomial[term.sigma_power][power]) * value;
        }
      }
    });
    for (int n = 0; n < packing.count; ++n) {
      weight_[n] = std::pow(l + 1.0, (Adjoint ? 2 : -2) * spin_of_unknown(Kind, packing.row[n]));
    }
  }

  /// From now on, works on all the columns or on the last alone, which can hold any solution.
  void keep_last_column_only(bool only) {
    first_column_ = only ? size - 1 : 0;
    first_entry_ = packing.start[first_column_];
  }

  /// The series through `state` at an ordinary point, to a relative accuracy. A lane may take a
  /// step of zero.
  void expand(const Real& sigma, const Real& step, const State& state, double accuracy) {
    run(sigma, step, state, false, accuracy, most_orders);
    if (highest_order() >= most_orders)
      throw std::runtime_error("a radial series does not converge");
  }

  /// The series that is regular at sigma = 0 or 1, with the values of `state` there. P vanishes,
  /// so each equation fixes the order that it holds at lag 1, on the diagonal. At null infinity
  /// the series is asymptotic. Returns false if the step is too long for it to reach the accuracy
  /// before the order `limit`, at which it then ends.
  bool expand_at_boundary(double sigma, const Real& step, const State& state, double accuracy,
                          int limit = most_orders) {
    run(sigma, step, state, true, accuracy, limit);
    return highest_order() < limit;
  }

  [[nodiscard]] int highest_order() const { return std::ranges::max(last_); }

  /// The solutions at sigma0 + h x for each x in [0, 1], with their slopes in sigma.
  void evaluate(std::span<const Real> points, std::span<State> states) const {
    lengths_.resize(points.size());
    by_register<Real>([&]<class Part>(const Register<Part>& part) {
      const Order<Part>* const u = orders(part);
      choose_lengths(part, points);
      const Part over_step = part.load(over_step_);
      for_stretches<3>([&]<int Length>(int first) {
        for (std::size_t point = 0; point < points.size(); ++point) {
          const Part x = part.load(points[point]);
          std::array<Complex<Part>, Length> value;  // of (u - u_0 - u_1 x) / x^2
          std::array<Complex<Part>, Length> slope;
          unrolled<0, Length>([&](auto i) { value[i] = slope[i] = {}; });
          for (int k = lengths_[point]; k >= 2; --k) {
            unrolled<0, Length>([&](auto i) {
              horner(slope[i], x, value[i]);
              horner(value[i], x, u[k][first + i]);
            });
          }
          unrolled<0, Length>([&](auto i) {
            const int n = first + i;
            const Complex<Part> rise = (x * over_step) * (value[i] + value[i] + x * slope[i]);
            store(part, load(part, first_slope_[n]) + rise, packing.at(states[point].slope, n));
            store(part, u[0][n] + x * (u[1][n] + x * value[i]), packing.at(states[point].value, n));
          });
        }
      });
    });
  }
  void evaluate(const Real& point, State& state) const { evaluate({&point, 1}, {&state, 1}); }

  /// The values alone.
  void evaluate(std::span<const Real> points, std::span<Columns<Real>> values) const {
    lengths_.resize(points.size());
    by_register<Real>([&]<class Part>(const Register<Part>& part) {
      const Order<Part>* const u = orders(part);
      choose_lengths(part, points);
      for_stretches<7>([&]<int Length>(int first) {
        for (std::size_t point = 0; point < points.size(); ++point) {
          const Part x = part.load(points[point]);
          std::array<Complex<Part>, Length> value;
          unrolled<0, Length>([&](auto i) { value[i] = {}; });
          for (int k = lengths_[point]; k >= 0; --k) {
            unrolled<0, Length>([&](auto i) { horner(value[i], x, u[k][first + i]); });
          }
          unrolled<0, Length>(
              [&](auto i) { store(part, value[i], packing.at(values[point], first + i)); });
        }
      });
    });
  }

 private:
  using T = Scalar<Real>;
  static constexpr RecurrencePattern pattern{Kind, Adjoint};
  static constexpr Packing packing{Kind, Adjoint};
  static constexpr int most_orders = 240;
  static constexpr int orders_stored = most_orders + RecurrencePattern::longest_lag + 2;
  static constexpr double tiny = 1e-280;  // makes 0 / 0 zero in a lane that does not move
  static constexpr std::array<std::array<double, 4>, 4> binomial{
      {{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}}};

  template <class Part>
  using Order = std::array<Complex<Part>, packing.count>;

  /// The weights of the recurrence: u_k = scale * sum of (C0 + j C1 + j (j-1) P) u_j, where
  /// j = k - lag and the coefficients are expanded about sigma0 in powers of x.
  template <class Part>
  struct Weights {
    std::array<std::array<Complex<Part>, 2>, pattern.count> shifted;  ///< C0 and C1
    std::array<Part, 4> principal;
    std::array<Complex<Part>, pattern.count> current;  ///< their sum, where it depends on j
  };

  /// The orders at which a series had not yet converged, for the lanes of one register.
  struct Tests {
    std::array<int, most_orders> order;
    std::array<float, most_orders> reach;  ///< the x up to which it had, slope included
    int count;

    void add(int k, double excess) {
      order[count] = k;
      reach[count++] =
          std::exp2(static_cast<float>(std::ilogb(excess) + 1) / static_cast<float>(2 - 2 * k));
    }
  };

  /// Each register has its own stretch of the storage. The orders below zero stay zero.
  template <class Part>
  [[nodiscard]] Order<Part>* orders(const Register<Part>& part) const {
    return reinterpret_cast<Order<Part>*>(storage_.data()) + part.index * orders_stored +
           RecurrencePattern::longest_lag;
  }

  template <class Part>
  static void horner(Complex<Part>& sum, const Part& x, const Complex<Part>& term) {
    Complex<Part> next = term;
    next.add_product(x, sum);
    sum = next;
  }

  /// Calls function<length>(first) for runs of the entries, as long as the registers can hold.
  template <int Longest, class Function>
  void for_stretches(const Function& function) const {
    int first = first_entry_;
    for (; first + Longest <= packing.count; first += Longest) {
      function.template operator()<Longest>(first);
    }
    for (; first < packing.count; ++first) function.template operator()<1>(first);
  }

  void run(const Real& sigma, const Real& step, const State& state, bool boundary, double accuracy,
           int limit) {
    by_register<Real>([&]<class Part>(const Register<Part>& part) {
      Order<Part>* const u = orders(part);
      const Part h = part.load(step);
      const Part over_step = h / (h * h + tiny);
      part.store(over_step, over_step_);
      Weights<Part> weights;
      shift(part, part.load(sigma), h, boundary, weights);
      for (int n = first_entry_; n < packing.count; ++n) {
        u[0][n] = load(part, packing.at(state.value, n));
        u[1][n] = boundary ? Complex<Part>{} : h * load(part, packing.at(state.slope, n));
        if (!boundary) store(part, load(part, packing.at(state.slope, n)), first_slope_[n]);
      }
      sum_orders(boundary, accuracy, limit, weights, u, last_[part.index], tests_[part.index]);
      for (int n = first_entry_; boundary && n < packing.count; ++n) {
        store(part, over_step * u[1][n], first_slope_[n]);
      }
    });
  }

  /// Adds orders until one is negligible beside the solutions at either end of the step. They may
  /// grow by many digits on the way, which the sum of one column shows.
  template <class Part>
  void sum_orders(bool boundary, double accuracy, int limit, Weights<Part>& weights, Order<Part>* u,
                  int& last, Tests& tests) const {
    constexpr int first = packing.start[Adjoint ? 0 : size - 1];
    const auto squared = [&](const Order<Part>& order) {
      return squared_norm(&order[first_entry_], first_entry_, packing.count);
    };
    const Part share = accuracy * accuracy / 256;  // one term can be small by chance
    const Part at_start = (squared(u[0]) + squared(u[1])) * share;
    Slots<Part> at_end;
    for (int i = 0; i < size; ++i) at_end[i] = u[0][first + i];
    int summed = 0;
    int next_test = std::min(6, limit);
    tests.count = 0;
    for (int k = 2;; ++k) {
      last = boundary ? k - 1 : k;
      recur(k, boundary ? T(1.0) : T(1.0) / T(k * (k - 1.0)), weights, u);
      if (boundary) solve_diagonal(weights, u[k], u[k - 1]);
      if (last < next_test) continue;
      while (summed < last) {
        ++summed;
        for (int i = 0; i < size; ++i) at_end[i] += u[summed][first + i];
      }
      const Part term = squared(u[last]);
      const double excess =
          largest_ratio(term, at_start + squared_norm(at_end.data(), first, first + size) * share);
      if (excess <= 1 || last >= limit) return;
      tests.add(last, largest_ratio(term, at_start));
      // Terms fall by a factor of less than 6 as a rule, which tells when to look again.
      next_test = std::min(limit, last + 1 + std::min(std::ilogb(excess) / 5, boundary ? 3 : 7));
    }
  }

  /// Of the entries `first` to before `end`, which start at u.
  template <class Part>
  [[nodiscard]] Part squared_norm(const Complex<Part>* u, int first, int end) const {
    Complex<Part> sum{};
    for (int n = first; n < end; ++n, ++u) {
      const Part weight = weight_[n];
      multiply_add(sum.re, weight * u->re, u->re);
      multiply_add(sum.im, weight * u->im, u->im);
    }
    return sum.re + sum.im;
  }

  template <class Part>
  [[nodiscard]] static double largest_ratio(const Part& x, const Part& y) {
    double ratio = 0;
    for (int i = 0; i < lanes_in<Part>; ++i) {
      const double own = static_cast<double>(x[i]) / (static_cast<double>(y[i]) + tiny);
      ratio = std::max(ratio, own < 1 / tiny ? own : 1 / tiny);  // also if the series overflowed
    }
    return ratio;
  }

  /// Points early in a step need fewer terms.
  template <class Part>
  void choose_lengths(const Register<Part>& part, std::span<const Real> points) const {
    const Tests& tests = tests_[part.index];
    for (std::size_t point = 0; point < points.size(); ++point) {
      const double x = largest_ratio(part.load(points[point]), Part(1.0));
      lengths_[point] = last_[part.index];
      for (int n = tests.count; n-- > 0 && x <= tests.reach[n];) lengths_[point] = tests.order[n];
    }
  }

  template <class Part>
  void shift(const Register<Part>& part, const Part& sigma, const Part& step, bool boundary,
             Weights<Part>& weights) const {
    std::array<Part, RecurrencePattern::longest_lag + 1> factor;
    factor[0] = boundary ? Part(1.0) : -1.0 / hyperboloidal::principal_at(sigma);
    for (std::size_t lag = 1; lag < factor.size(); ++lag) factor[lag] = factor[lag - 1] * step;
#pragma GCC unroll 1
    for (int n = 0; n < pattern.count; ++n) {
      for (int derivative = 0; derivative <= (pattern.entries[n].has_slope ? 1 : 0); ++derivative) {
        Complex<Part> sum = load(part, polynomials_[n][derivative][3]);
        for (int a = 2; a >= 0; --a) horner(sum, sigma, load(part, polynomials_[n][derivative][a]));
        weights.shifted[n][derivative] = factor[pattern.entries[n].lag] * sum;
      }
    }
    for (int lag = 1; lag <= 3; ++lag) {
      Part sum = 0.0;
      for (int a = 3; a >= lag; --a) {
        sum = sum * sigma + binomial[a][lag] * hyperboloidal::principal[a];
      }
      weights.principal[lag] = factor[lag] * sum;
    }
  }

  template <class Part>
  void recur(int k, const T& scale, Weights<Part>& weights, Order<Part>* u) const {
    std::array<Part, RecurrencePattern::longest_lag + 1> j;
    for (int lag = 1; lag <= RecurrencePattern::longest_lag; ++lag) j[lag] = 1.0 * (k - lag);
    unrolled<0, pattern.count>([&](auto n) {
      constexpr RecurrencePattern::Entry term = pattern.entries[n];
      if constexpr (term.has_slope) {
        Complex<Part> weight = weights.shifted[n][0];
        weight.add_product(j[term.lag], weights.shifted[n][1]);
        if constexpr (term.row == term.column) {
          multiply_add(weight.re, j[term.lag] * j[term.lag + 1], weights.principal[term.lag]);
        }
        weights.current[n] = weight;
      }
    });
    const Part factor = scale;
    unrolled<0, size>([&](auto first) {
      constexpr Group group = group_of(Kind, first);
      if constexpr (group.begin == first) {
        // Two columns at once share their weights, and give the processor enough sums to overlap.
        constexpr bool paired = Kind == Parity::even && (group.end - group.begin) % 2 == 0;
        constexpr int width = paired && std::is_same_v<T, double> ? 2 : 1;
#pragma GCC unroll 1
        for (int column = std::max(group.begin, first_column_); column < group.end;
             column += width) {
          recur_columns<support(Kind, first, Adjoint), width>(packing.start[column], factor,
                                                              weights, u + k);
        }
      }
    });
  }

  template <Group Rows, int Width, class Part>
  static void recur_columns(int start, const Part& scale, const Weights<Part>& weights,
                            Order<Part>* next) {
    constexpr int height = Rows.end - Rows.begin;
    unrolled<Rows.begin, Rows.end>([&](auto row) {
      // What the real and the imaginary parts of the weights bring.
      std::array<Complex<Part>, Width> real;
      std::array<Complex<Part>, Width> imaginary;
      unrolled<0, Width>([&](auto c) { real[c] = imaginary[c] = {}; });
      unrolled<pattern.of_row[row].begin, pattern.of_row[row].end>([&](auto n) {
        constexpr RecurrencePattern::Entry term = pattern.entries[n];
        if constexpr (term.column >= Rows.begin && term.column < Rows.end) {
          const Complex<Part>& weight = term.has_slope ? weights.current[n] : weights.shifted[n][0];
          const Complex<Part>* const u = &next[-term.lag][start + term.column - Rows.begin];
          unrolled<0, Width>([&](auto c) {
            real[c].add_product(weight.re, u[c * height]);
            if constexpr (pattern.entries[decltype(n)::value].complex)
              imaginary[c].add_product(weight.im, u[c * height]);
          });
        }
      });
      unrolled<0, Width>([&](auto c) {
        (*next)[start + c * height + row - Rows.begin] =
            scale * Complex<Part>{real[c].re - imaginary[c].im, real[c].im + imaginary[c].re};
      });
    });
  }

  /// At a boundary, turns the sum that `recur` left without the order k - 1 into that order.
  template <class Part>
  void solve_diagonal(const Weights<Part>& weights, Order<Part>& sum, Order<Part>& order) const {
    if constexpr (!Adjoint) {
      Slots<Part> inverse;
      unrolled<0, size>([&](auto i) {
        constexpr int n = pattern.find(i, i, 1);
        inverse[i] = (-1.0 / (norm(weights.current[n]) + tiny)) * conj(weights.current[n]);
      });
      for (int n = first_entry_; n < packing.count; ++n) {
        order[n] = inverse[packing.row[n]] * sum[n];
        sum[n] = {};
      }
    }
  }

  std::array<std::array<std::array<Complex<Real>, 4>, 2>, pattern.count> polynomials_{};
  Real over_step_ = 0.0;
  Order<Real> first_slope_{};
  std::array<double, packing.count> weight_{};  ///< evens out the unknowns, which grow as l^spin
  mutable std::vector<Order<Real>> storage_ = std::vector<Order<Real>>(orders_stored);
  static constexpr int most_registers = lane_count / 2;
  std::array<Tests, most_registers> tests_{};
  mutable std::vector<int> lengths_;        ///< the highest order that each point needs
  std::array<int, most_registers> last_{};  ///< the highest order, by register
  int first_column_ = 0;
  int first_entry_ = 0;
};

}  // namespace apsis
