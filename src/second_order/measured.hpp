#pragma once

#include <array>
#include <cmath>
#include <numeric>

#include "second_order/plan.hpp"

namespace apsis::second_order {

struct Estimate {
  double value = 0;
  double error = 0;

  Estimate& operator+=(const Estimate& other) {
    value += other.value;
    error += other.error;
    return *this;
  }
};

/// A value, and its error by the refinement that would reduce it. Errors add up.
struct Measured {
  double value = 0;
  std::array<double, axis_count> errors{};

  [[nodiscard]] double error() const { return std::reduce(errors.begin(), errors.end()); }

  Measured& operator+=(const Measured& other) {
    value += other.value;
    for (int axis = 0; axis < axis_count; ++axis) errors[axis] += other.errors[axis];
    return *this;
  }
  friend Measured operator+(Measured x, const Measured& y) { return x += y; }
  friend Measured operator*(double factor, Measured x) {
    x.value *= factor;
    for (double& error : x.errors) error *= std::abs(factor);
    return x;
  }
};

}  // namespace apsis::second_order
