#pragma once

#include <array>
#include <numbers>

#include "support/complex.hpp"

namespace apsis::waveform {

/// exp(i angle), to the rounding of the angle. It has no branch and no call, so loops over it are
/// vectorised: it takes out whole turns, sums the Taylor series of half the rest, and squares.
[[nodiscard]] inline Complex<double> phasor(double angle) {
  constexpr int terms = 22;  // (pi / 2)^22 / 22! = 2e-17
  constexpr auto taylor = [] {
    std::array<double, terms> series{1};
    for (int k = 1; k < terms; ++k) series[k] = (k % 2 == 0 ? -1 : 1) * series[k - 1] / k;
    return series;
  }();
  constexpr double rounder = 0x1.8p52;  // a sum with it keeps no fraction
  const double turns = angle * (std::numbers::inv_pi / 2);
  const double x = std::numbers::pi * (turns - ((turns + rounder) - rounder));
  const double square = x * x;
  double cosine = taylor[terms - 2];
  double sine = taylor[terms - 1];
#pragma GCC unroll 10
  for (int k = terms - 4; k >= 0; k -= 2) {
    cosine = cosine * square + taylor[k];
    sine = sine * square + taylor[k + 1];
  }
  sine *= x;
  return {cosine * cosine - sine * sine, 2 * cosine * sine};
}

}  // namespace apsis::waveform
