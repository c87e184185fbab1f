#pragma once

// Double-double arithmetic (Dekker, Numerische Mathematik 18, 224): a number is the unevaluated
// sum of two doubles, which gives 106 bits. As in plain floating point, a sum errs in proportion
// to its terms. In lanes it is a hundred times as fast as quadruple precision in software.

#include <compare>

#include "support/complex.hpp"

namespace apsis {

struct Wide {
  double high = 0;
  double low = 0;

  Wide() = default;
  Wide(double x) : high(x) {}  // NOLINT(*-explicit-*)
  Wide(double leading, double rest) : high(leading), low(rest) {}
  explicit operator double() const { return high; }

  [[nodiscard]] static Wide pi() { return {0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53}; }

  friend Wide operator+(const Wide& x, const Wide& y);
  friend Wide operator*(const Wide& x, const Wide& y);
  friend Wide operator/(const Wide& x, const Wide& y);
  friend Wide operator-(const Wide& x) { return {-x.high, -x.low}; }
  friend Wide operator-(const Wide& x, const Wide& y) { return x + -y; }
  Wide& operator+=(const Wide& x) { return *this = *this + x; }
  Wide& operator-=(const Wide& x) { return *this = *this - x; }
  Wide& operator*=(const Wide& x) { return *this = *this * x; }
  friend std::partial_ordering operator<=>(const Wide&, const Wide&) = default;

  friend Wide sqrt(const Wide& x);
  friend Wide log(const Wide& x);
  friend Wide cos(const Wide& x);
  friend Wide sin(const Wide& x);
};

struct WideLanes {
  using Lane = Wide;
  Lanes high;
  Lanes low;

  WideLanes() = default;
  WideLanes(double x) : high(x), low(0.0) {}              // NOLINT(*-explicit-*)
  WideLanes(const Wide& x) : high(x.high), low(x.low) {}  // NOLINT(*-explicit-*)

  Wide operator[](int i) const { return {high[i], low[i]}; }
  void set(int i, const Wide& x) { high[i] = x.high, low[i] = x.low; }

  /// sum += x y, in one pass.
  friend void multiply_add(WideLanes& sum, const WideLanes& x, const WideLanes& y);
  WideLanes& operator+=(const WideLanes& x);
  WideLanes& operator-=(const WideLanes& x);
  WideLanes& operator*=(const WideLanes& x);

  friend WideLanes operator+(const WideLanes& x, const WideLanes& y);
  friend WideLanes operator-(const WideLanes& x, const WideLanes& y);
  friend WideLanes operator*(const WideLanes& x, const WideLanes& y);
  friend WideLanes operator/(const WideLanes& x, const WideLanes& y);
  friend WideLanes operator-(const WideLanes& x);
  friend WideLanes sqrt(const WideLanes& x);
};

void multiply_add(Complex<WideLanes>& sum, const WideLanes& x, const Complex<WideLanes>& y);
void multiply_add(Complex<WideLanes>& sum, const Complex<WideLanes>& x,
                  const Complex<WideLanes>& y);

template <>
inline constexpr double unit_of_rounding<Wide> = 0x1p-104;

}  // namespace apsis
