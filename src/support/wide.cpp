// Compiled without contraction: a fused product would not be the rounded one whose error we keep.

#include "support/wide.hpp"

#include <cmath>

namespace apsis {
namespace {

/// For |large| >= |small|.
Wide normalised(double large, double small) {
  const double sum = large + small;
  return {sum, small - (sum - large)};
}

Wide plus(const Wide& x, const Wide& y) {
  const double sum = x.high + y.high;
  const double from_y = sum - x.high;
  return normalised(sum, ((x.high - (sum - from_y)) + (y.high - from_y)) + (x.low + y.low));
}

/// Not yet normalised.
Wide product(const Wide& x, const Wide& y) {
  const double high = x.high * y.high;
  return {high, std::fma(x.low, y.high, std::fma(x.high, y.low, std::fma(x.high, y.high, -high)))};
}

Wide times(const Wide& x, const Wide& y) {
  const Wide z = product(x, y);
  return normalised(z.high, z.low);
}

/// result[i] = function(i), where the function may read that lane of the result.
template <class Function>
void assign(WideLanes& result, const Function& function) {
  vectorised([&] {
    APSIS_NO_OVERLAP
    for (int i = 0; i < lane_count; ++i) result.set(i, function(i));
  });
}

template <class Re, class Im>
void assign(Complex<WideLanes>& result, const Re& re, const Im& im) {
  vectorised([&] {
    APSIS_NO_OVERLAP
    for (int i = 0; i < lane_count; ++i) {
      const Complex<Wide> z{re(i), im(i)};
      result.re.set(i, z.re);
      result.im.set(i, z.im);
    }
  });
}

/// The sum over n of x^n / (first + n stride)!, times first!, for |x| < 1.
Wide factorial_series(const Wide& x, int first, int stride) {
  constexpr int last_factorial = 30;  // 1 / 30! is below rounding
  Wide sum = 1;
  for (int n = first + last_factorial; n > first; n -= stride) {
    sum = 1 + x * sum / (stride == 1 ? n : n * (n - 1));
  }
  return sum;
}

/// sin(x + quarters pi / 2).
Wide shifted_sine(const Wide& x, int quarters) {
  const Wide quarter_turn = Wide::pi() * 0.5;
  const double turns = std::round(x.high / quarter_turn.high);
  const Wide rest = x - turns * quarter_turn;
  const auto quadrant = (static_cast<long>(turns) + quarters) & 3;
  const Wide value = quadrant % 2 == 0 ? rest * factorial_series(-rest * rest, 1, 2)
                                       : factorial_series(-rest * rest, 0, 2);
  return quadrant < 2 ? value : -value;
}

}  // namespace

Wide operator+(const Wide& x, const Wide& y) { return plus(x, y); }
Wide operator*(const Wide& x, const Wide& y) { return times(x, y); }

Wide operator/(const Wide& x, const Wide& y) {
  const double first = x.high / y.high;
  const Wide rest = x - product(first, y);
  return normalised(first, rest.high / y.high);
}

Wide sqrt(const Wide& x) {
  const double first = std::sqrt(x.high);
  if (first == 0) return 0;
  return normalised(first, (x - product(first, first)).high / (2 * first));
}

// One step of Newton's method, on the mantissa.
Wide log(const Wide& x) {
  const Wide log_2{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};
  const int exponent = std::ilogb(x.high);
  const Wide mantissa = x * std::ldexp(1.0, -exponent);
  const double first = std::log(mantissa.high);
  return exponent * log_2 + first + (mantissa * factorial_series(-first, 0, 1) - 1);
}

Wide sin(const Wide& x) { return shifted_sine(x, 0); }
Wide cos(const Wide& x) { return shifted_sine(x, 1); }

void multiply_add(WideLanes& sum, const WideLanes& x, const WideLanes& y) {
  assign(sum, [&](int i) { return plus(sum[i], product(x[i], y[i])); });
}

void multiply_add(Complex<WideLanes>& sum, const WideLanes& x, const Complex<WideLanes>& y) {
  assign(
      sum, [&](int i) { return plus(sum.re[i], product(x[i], y.re[i])); },
      [&](int i) { return plus(sum.im[i], product(x[i], y.im[i])); });
}

void multiply_add(Complex<WideLanes>& sum, const Complex<WideLanes>& x,
                  const Complex<WideLanes>& y) {
  assign(
      sum,
      [&](int i) {
        return plus(plus(sum.re[i], product(x.re[i], y.re[i])), -product(x.im[i], y.im[i]));
      },
      [&](int i) {
        return plus(plus(sum.im[i], product(x.re[i], y.im[i])), product(x.im[i], y.re[i]));
      });
}

WideLanes& WideLanes::operator+=(const WideLanes& x) {
  assign(*this, [&](int i) { return plus(Wide(high[i], low[i]), x[i]); });
  return *this;
}

WideLanes& WideLanes::operator-=(const WideLanes& x) {
  assign(*this, [&](int i) { return plus(Wide(high[i], low[i]), -x[i]); });
  return *this;
}

WideLanes& WideLanes::operator*=(const WideLanes& x) {
  assign(*this, [&](int i) { return times(Wide(high[i], low[i]), x[i]); });
  return *this;
}

WideLanes operator+(const WideLanes& x, const WideLanes& y) { return WideLanes(x) += y; }
WideLanes operator-(const WideLanes& x, const WideLanes& y) { return WideLanes(x) -= y; }
WideLanes operator*(const WideLanes& x, const WideLanes& y) { return WideLanes(x) *= y; }

WideLanes operator/(const WideLanes& x, const WideLanes& y) {
  return by_lane<WideLanes>([&](int i) { return x[i] / y[i]; });
}

WideLanes operator-(const WideLanes& x) {
  WideLanes y;
  y.high = -x.high;
  y.low = -x.low;
  return y;
}

WideLanes sqrt(const WideLanes& x) {
  return by_lane<WideLanes>([&](int i) { return sqrt(x[i]); });
}

}  // namespace apsis
