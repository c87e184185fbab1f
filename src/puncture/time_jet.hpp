#pragma once

#include <cmath>
#include <vector>

#include "support/lanes.hpp"

namespace apsis {

/// A truncated Taylor series in time, about a different instant in each lane.
class TimeJet {
 public:
  TimeJet(const Lanes& value, int length) : terms_(length, 0.0) { terms_[0] = value; }

  [[nodiscard]] int length() const { return static_cast<int>(terms_.size()); }
  const Lanes& operator[](int n) const { return terms_[n]; }
  Lanes& operator[](int n) { return terms_[n]; }

  /// The last term is lost, and set to zero.
  [[nodiscard]] TimeJet derivative() const {
    TimeJet result(0.0, length());
    for (int n = 1; n < length(); ++n) result[n - 1] = static_cast<double>(n) * terms_[n];
    return result;
  }

  friend TimeJet operator+(TimeJet x, const TimeJet& y) {
    for (int n = 0; n < x.length(); ++n) x[n] += y[n];
    return x;
  }
  friend TimeJet operator+(double x, TimeJet y) { return y[0] += x, y; }
  friend TimeJet operator*(double x, TimeJet y) {
    for (Lanes& term : y.terms_) term *= x;
    return y;
  }
  friend TimeJet operator-(const TimeJet& x, const TimeJet& y) { return x + -1.0 * y; }
  friend TimeJet operator-(double x, const TimeJet& y) { return x + -1.0 * y; }
  friend TimeJet operator*(const TimeJet& x, const TimeJet& y) {
    TimeJet result(0.0, x.length());
    for (int n = 0; n < x.length(); ++n) {
      for (int j = 0; j <= n; ++j) result[n] += x[j] * y[n - j];
    }
    return result;
  }

  /// x^a, from x y' = a x' y.
  friend TimeJet pow(const TimeJet& x, double a) {
    TimeJet y(by_lane<Lanes>([&](int i) { return std::pow(lane(x[0], i), a); }), x.length());
    for (int n = 1; n < x.length(); ++n) {
      for (int j = 1; j <= n; ++j) y[n] += (a * j - (n - j)) * x[j] * y[n - j];
      y[n] /= static_cast<double>(n) * x[0];
    }
    return y;
  }

 private:
  std::vector<Lanes> terms_;
};

}  // namespace apsis
