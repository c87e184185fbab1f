#include "support/fourier.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "support/complex.hpp"
#include "support/fft.hpp"

namespace apsis {
namespace {

/// The coefficients from `first` on, and zeros beyond the last.
Lanes eight_of(const std::vector<double>& c, std::size_t first) {
  if (first + lane_count <= c.size()) return by_lane<Lanes>([&](int i) { return c[first + i]; });
  return by_lane<Lanes>([&](int i) { return first + i < c.size() ? c[first + i] : 0.0; });
}

}  // namespace

// Horner's rule in exp(ix): unlike Clenshaw's it keeps its accuracy near x = 0 and pi. A whirl
// takes thousands of terms, so all but the first few go in lanes, by the same rule in exp(8ix).
double FourierSeries::operator()(double x) const {
  constexpr std::size_t few = 32;
  const std::size_t size = std::max(cosine.size(), sine.size());
  const std::complex<double> z = std::polar(1.0, x);
  std::complex<double> sum = 0;
  if (size > few) {
    Complex<Lanes> sums{0.0, 0.0};
    const Complex<Lanes> turn = broadcast(std::polar(1.0, lane_count * x));
    vectorised([&] {
      Complex<Lanes> rest = sums;
      for (std::size_t n = (size - 1) / lane_count * lane_count; n >= few; n -= lane_count) {
        rest = rest * turn + Complex<Lanes>{eight_of(cosine, n), -eight_of(sine, n)};
      }
      sums = rest;
    });
    for (int i = lane_count; i-- > 0;) sum = sum * z + complex_lane(sums, i);
  }
  for (std::size_t n = std::min(size, few); n-- > 0;) {
    sum = sum * z + std::complex<double>(n < cosine.size() ? cosine[n] : 0.0,
                                         n < sine.size() ? -sine[n] : 0.0);
  }
  return sum.real();
}

FourierSeries interpolate_periodic(std::span<const double> samples) {
  const std::size_t size = samples.size();
  std::vector<std::complex<double>> spectrum(samples.begin(), samples.end());
  fft_forward(spectrum);
  FourierSeries series;
  for (std::size_t n = 0; 2 * n <= size; ++n) {
    const bool unpaired = n == 0 || 2 * n == size;
    const double scale = (unpaired ? 1.0 : 2.0) / static_cast<double>(size);
    series.cosine.push_back(scale * spectrum[n].real());
    series.sine.push_back(unpaired ? 0.0 : -scale * spectrum[n].imag());
  }
  return series;
}

FourierSeries fit_even(const std::function<double(double)>& function) {
  constexpr std::size_t most_points = std::size_t{1} << 20;
  for (std::size_t size = 32;; size *= 2) {
    std::vector<double> samples(size);
    double largest = 0;
    for (std::size_t j = 0; 2 * j <= size; ++j) {
      const double x = 2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(size);
      samples[j] = samples[(size - j) % size] = function(x);
      largest = std::max(largest, std::abs(samples[j]));
    }
    FourierSeries series{.cosine = interpolate_periodic(samples).cosine, .sine = {}};
    // The decay is geometric: 1e-11 a quarter of the way round leaves nothing at the half.
    const auto small = [&](double c) { return std::abs(c) <= 1e-11 * largest; };
    const auto upper_half = series.cosine.begin() + static_cast<std::ptrdiff_t>(size / 4);
    if (std::all_of(upper_half, series.cosine.end(), small) || size >= most_points) return series;
  }
}

FourierSeries periodic_integral(const FourierSeries& even) {
  FourierSeries integral{.cosine = {}, .sine = std::vector<double>(even.cosine.size())};
  for (std::size_t n = 1; n < even.cosine.size(); ++n) {
    integral.sine[n] = even.cosine[n] / static_cast<double>(n);
  }
  return integral;
}

void truncate(FourierSeries& series, double allowance) {
  for (std::size_t size = std::max(series.cosine.size(), series.sine.size()); size > 1; --size) {
    if (series.cosine.size() == size) allowance -= std::abs(series.cosine.back());
    if (series.sine.size() == size) allowance -= std::abs(series.sine.back());
    if (allowance < 0) return;
    if (series.cosine.size() == size) series.cosine.pop_back();
    if (series.sine.size() == size) series.sine.pop_back();
  }
}

}  // namespace apsis
