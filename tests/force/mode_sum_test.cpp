#include "force/mode_sum.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>

using namespace apsis;

TEST_CASE("sums over l reach known limits within their errors") {
  std::vector<LMode> power;
  std::vector<LMode> geometric;
  for (int l = 0; l <= 20; ++l) {
    power.push_back({{std::pow(2 * l + 1, -4)}});
    geometric.push_back({{std::pow(0.4, l) * (l + 1)}});
    if (l < 8) continue;
    const ModeSum fitted = sum_power_law(power, 2);
    CHECK(std::abs(fitted.value[0] - std::pow(std::numbers::pi, 4) / 96) < fitted.error() + 1e-15);
    const ModeSum plain = sum_geometric(geometric);
    CHECK(std::abs(plain.value[0] - 1 / 0.36) < plain.error());
  }
  CHECK(sum_power_law(power, 2).error() < 1e-11);
  CHECK(sum_geometric(geometric).error() < 1e-6);
}
