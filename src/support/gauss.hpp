#pragma once

#include <array>

namespace apsis {

struct QuadraturePoint {
  double x = 0;
  double weight = 0;
};

/// The 30-point Gauss-Legendre rule on [from, to], ascending.
[[nodiscard]] std::array<QuadraturePoint, 30> gauss_rule(double from, double to);

}  // namespace apsis
