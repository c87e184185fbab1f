#pragma once

#include <span>
#include <vector>

#include "apsis/series.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {

/// An estimate of how far the interpolant of periodic samples is from the function between them.
[[nodiscard]] double interpolation_error(std::span<const double> samples);

/// The interpolant of periodic samples, on a grid of `size` points.
[[nodiscard]] std::vector<double> resample(std::span<const double> samples, std::size_t size);

/// The Fourier series in chi of x / r^power, from samples of x that are uniform in lambda. It holds
/// x to within `allowance`, and has just the one parity if `parity` is +1 (even) or -1 (odd).
[[nodiscard]] FourierSeries series_in_chi(const Trajectory& trajectory,
                                          std::span<const double> samples, int power, int parity,
                                          double allowance);

}  // namespace apsis
