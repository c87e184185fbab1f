#pragma once

// The vacuum solution that is regular on the past horizon, as a metric in a radiation gauge that is
// flat for outgoing waves. With z = -i omega, Delta = r^2 - 2r and lam = (l - 1)(l + 2),
//
//   Delta R'' + (2 z r^2 - 2r + 2) R' - (6 z r + lam) R = 0,   R ~ (r - 2)^(2 - 4z) on the horizon,
//   A = -exp(z r*) R / r,   B = exp(z r*) (R' - 2R / r),   C = exp(z r*) (2R' - r R''),
//
// where r* = r + 2 ln(r / 2 - 1). At infinity C contains exp(i omega r*) with weight 1.

#include <vector>

#include "harmonics/slots.hpp"
#include "second_order_waves/taylor.hpp"

namespace apsis::second_order {

/// T is a Number, or a Taylor polynomial in the change of omega.
template <class T>
class Teukolsky {
 public:
  using Metric = std::array<WithSlope<T>, 3>;  ///< A, B and C

  Teukolsky(int l, const T& z);

  [[nodiscard]] Metric whole(double r) const;
  /// The outgoing wave without its factor exp(i omega r*), and the ingoing one without
  /// exp(-i omega r*). Under the centrifugal barrier they cancel; this needs |omega| r >= l / 4.
  [[nodiscard]] std::array<Metric, 2> waves(double r) const;

 private:
  /// Delta y'' + (a r^2 + b (r - 1)) y' + (c r + d) y = 0.
  struct Equation {
    T a;
    double b;
    T c;
    double d;
  };

  /// A solution as a power series in (r - centre) / step.
  struct Stretch {
    double centre;
    double step;
    std::vector<T> terms;

    [[nodiscard]] WithSlope<T> at(double r) const;
  };
  using Path = std::vector<Stretch>;

  [[nodiscard]] Stretch from_horizon() const;
  [[nodiscard]] Stretch stretch(double from, double step, const WithSlope<T>& start) const;
  /// Adds stretches up to `to`, and returns the solution there.
  WithSlope<T> march(double from, double to, WithSlope<T> y, Path& path) const;
  [[nodiscard]] static WithSlope<T> along(const Path& path, double r);
  /// The solution that goes as r^power at infinity.
  [[nodiscard]] WithSlope<T> asymptotic(const Equation& equation, int power, double r) const;

  /// The metric from R and R', in proportion to them.
  [[nodiscard]] Metric metric(const T& factor, const WithSlope<T>& y, double r) const;
  /// The same from Z = exp(2 z r*) R / Delta^2, which is smooth for outgoing waves.
  [[nodiscard]] Metric metric_of_reduced(const T& factor, const WithSlope<T>& y, double r) const;

  T z_;
  double speed_;      ///< |omega|
  Equation plain_;    ///< of R
  Equation reduced_;  ///< of Z
  double far_;        ///< from here on the asymptotic series reach rounding
  Path regular_;      ///< Z, out to there
  Path outgoing_;     ///< Z of the outgoing wave, in from there
  T regular_scale_;
  T outgoing_scale_;
  T ingoing_scale_;
};

extern template class Teukolsky<Number>;
extern template class Teukolsky<Taylor>;

}  // namespace apsis::second_order
