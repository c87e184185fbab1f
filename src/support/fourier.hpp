#pragma once

#include <functional>
#include <span>

#include "apsis/series.hpp"

namespace apsis {

/// The trigonometric interpolant of samples at x_j = 2 pi j / N.
[[nodiscard]] FourierSeries interpolate_periodic(std::span<const double> samples);

/// The cosine series of a smooth even function, on as many points as rounding can profit from.
[[nodiscard]] FourierSeries fit_even(const std::function<double(double)>& function);

/// The sine series of the integral from 0 of an even series less its mean.
[[nodiscard]] FourierSeries periodic_integral(const FourierSeries& even);

/// Drops the highest harmonics while their summed magnitude stays within `allowance`.
void truncate(FourierSeries& series, double allowance);

}  // namespace apsis
