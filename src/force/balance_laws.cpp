#include "force/balance_laws.hpp"

#include <cmath>

namespace apsis {

double BalanceLaw::rate(const Losses& lost) const {
  return energy * lost.energy + angular_momentum * lost.angular_momentum;
}

double BalanceLaw::error(const Losses& error) const {
  return std::abs(energy * error.energy) + std::abs(angular_momentum * error.angular_momentum);
}

BalanceLaws balance_laws(const Orbit& orbit) {
  const auto [p, e] = orbit;
  const double e2 = e * e;
  const double common = std::sqrt(p - 3 - e2) / ((p - 6 - 2 * e) * (p - 6 + 2 * e));
  const double root = p * std::sqrt(p * ((p - 2) * (p - 2) - 4 * e2));
  const double over_e = e2 > 0 ? common / (p * e) : 0;
  return {
      .p = {2 * common * root, -2 * common * (p - 4) * (p - 4)},
      .e = {-over_e * root * (p - 6 - 2 * e2), over_e * (1 - e2) * ((p - 2) * (p - 6) + 4 * e2)}};
}

}  // namespace apsis
