#include "support/gauss.hpp"

#include <boost/math/quadrature/gauss.hpp>

namespace apsis {

std::array<QuadraturePoint, 30> gauss_rule(double from, double to) {
  using Rule = boost::math::quadrature::gauss<double, 30>;
  const double half = (to - from) / 2;
  std::array<QuadraturePoint, 30> points;
  for (std::size_t j = 0; j < 15; ++j) {
    points[15 + j] = {from + half * (1 + Rule::abscissa()[j]), half * Rule::weights()[j]};
    points[14 - j] = {from + half * (1 - Rule::abscissa()[j]), half * Rule::weights()[j]};
  }
  return points;
}

}  // namespace apsis
