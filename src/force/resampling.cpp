#include "force/resampling.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "support/fft.hpp"
#include "support/fourier.hpp"

namespace apsis {

// Harmonics beyond the grid are both missed and aliased. They fall geometrically, so the top
// stretch of those that it holds, doubled, stands for them.
double interpolation_error(std::span<const double> samples) {
  const FourierSeries series = interpolate_periodic(samples);
  const std::size_t size = series.cosine.size();
  double sum = 0;
  for (std::size_t n = size - std::min(size - 1, 2 + size / 12); n < size; ++n) {
    sum += std::hypot(series.cosine[n], series.sine[n]);
  }
  return 2 * sum;
}

std::vector<double> resample(std::span<const double> samples, std::size_t size) {
  if (size == samples.size()) return {samples.begin(), samples.end()};
  const FourierSeries series = interpolate_periodic(samples);
  std::vector<double> values(size);
  for (std::size_t j = 0; j < size; ++j)
    values[j] = series(2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(size));
  return values;
}

FourierSeries series_in_chi(const Trajectory& trajectory, std::span<const double> samples,
                            int power, int parity, double allowance) {
  const FourierSeries in_anomaly = interpolate_periodic(samples);
  for (const double x : samples) allowance = std::max(allowance, 2e-14 * std::abs(x));  // rounding
  const auto [p, e] = trajectory.orbit();
  const double largest_scale =
      std::max(std::pow(trajectory.periapsis(), power), std::pow(trajectory.apoapsis(), power));
  for (int size = 2 * fft_size(static_cast<int>(samples.size()));; size *= 2) {
    std::vector<double> values(size);
    for (int j = 0; 2 * j <= size; ++j) {
      const double chi = 2 * std::numbers::pi * j / size;
      const double lambda = trajectory.anomaly(chi);
      const double scale = std::pow((1 + e * std::cos(chi)) / p, power);
      values[(size - j) % size] = scale * in_anomaly(-lambda);
      values[j] = scale * in_anomaly(lambda);
    }
    FourierSeries series = interpolate_periodic(values);
    if (parity > 0) series.sine.clear();
    if (parity < 0) series.cosine.clear();
    truncate(series, allowance / (2 * largest_scale));
    const std::size_t kept = std::max(series.cosine.size(), series.sine.size());
    if (static_cast<int>(kept) <= size * 3 / 8 || size >= (1 << 14)) return series;
  }
}

}  // namespace apsis
