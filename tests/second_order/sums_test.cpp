#include <catch2/catch.hpp>
#include <complex>
#include <numbers>
#include <random>

#include "radial/unknowns.hpp"
#include "second_order/panel.hpp"
#include "second_order/tails.hpp"

using apsis::second_order::Panel;
using apsis::second_order::Variable;

TEST_CASE("the oscillating rules integrate a total derivative, with nothing from either boundary") {
  using Number = std::complex<double>;
  const double omega = GENERATE(-0.7, 1e-4, 0.03, 2.0);
  const Panel panel =
      GENERATE(Panel(Variable::radius, 2, 2.5, 16), Panel(Variable::log_gap, 3, 6, 16),
               Panel(Variable::log_gap, 40, 160, 20), Panel(Variable::inverse, 160, HUGE_VAL, 16));
  // The derivative of this has a triple pole on the horizon, and tends to a constant far away.
  const auto smooth = [](double r) { return r * r / ((r - 2) * (r - 2)); };
  const auto primitive = [&](double r) {
    const bool at_boundary = r == 2 || std::isinf(r);
    return at_boundary ? Number() : std::polar(smooth(r), -2 * omega * apsis::height(r));
  };
  const Panel::Oscillation rule = panel.oscillation(omega);
  Number integral = 0;
  for (std::size_t j = 0; j < panel.size(); ++j) {
    const double r = panel.radii()[j];
    const Number growth(2 / r - 2 / (r - 2), -2 * omega * apsis::height_slope(r));
    integral += panel.weights()[j] * rule.whole[j] * growth * smooth(r) / (r * r);
  }
  const Number exact = primitive(panel.to()) - primitive(panel.from());
  CAPTURE(omega, panel.from(), integral, exact);
  // The finite part divides the coefficient of 1 / x, and so its rounding, by omega.
  const double pole = panel.from() == 2 ? 1 + 0.1 / std::abs(omega) : 1;
  CHECK(std::abs(integral - exact) < 1e-9 * pole * smooth(std::min(panel.to(), 160.0)));
}

TEST_CASE("the error of a regularised sum covers its distance from the closed form") {
  // The sum of 1 / ((l + 1/2)^2 + a^2) over l >= 0 is pi tanh(pi a) / 2a.
  std::mt19937 engine(7);
  for (int trial = 0; trial < 40; ++trial) {
    const double a = std::uniform_real_distribution(0.3, 4.0)(engine);
    const int last = std::uniform_int_distribution(12, 36)(engine);
    std::vector<apsis::second_order::SplitTerm> terms;
    for (int l = 0; l <= last; ++l) {
      terms.push_back({{1 / ((l + 0.5) * (l + 0.5) + a * a)}, 1e-14});
    }
    const auto sum = apsis::second_order::split_sum(terms, 2);
    CAPTURE(a, last);
    CHECK(std::abs(sum.value - std::numbers::pi * std::tanh(std::numbers::pi * a) / (2 * a)) <=
          sum.error());
    CHECK(sum.error() < 2e-4);
  }
}

TEST_CASE("noise in the terms of a regularised sum is amplified little, and shows in its error") {
  constexpr double noise = 1e-12;
  std::mt19937 engine(11);
  for (int trial = 0; trial < 40; ++trial) {
    const double a = std::uniform_real_distribution(0.3, 2.0)(engine);
    const int last = std::uniform_int_distribution(26, 36)(engine);
    std::vector<apsis::second_order::SplitTerm> terms;
    for (int l = 0; l <= last; ++l) {
      const double fault = std::uniform_real_distribution(-noise, noise)(engine);
      terms.push_back({{1 / ((l + 0.5) * (l + 0.5) + a * a) + fault}, noise});
    }
    const auto sum = apsis::second_order::split_sum(terms, 2);
    CAPTURE(a, last);
    CHECK(std::abs(sum.value - std::numbers::pi * std::tanh(std::numbers::pi * a) / (2 * a)) <=
          sum.error());
    CHECK(sum.error() < 5e4 * noise);
  }
}
