#include "second_order/legendre.hpp"

#include <algorithm>
#include <boost/math/special_functions/legendre.hpp>
#include <cmath>
#include <map>
#include <mutex>
#include <numbers>

namespace apsis::second_order {
namespace {

/// A rule on N points shows the coefficients below N, and errs by the one at 2N. This follows their
/// decay for the fraction `trust` of that way.
template <class Coefficient>
double error_from_spectrum(int count, double trust, const Coefficient& coefficient) {
  const int window = std::max(2, count / 6);
  const auto envelope = [&](int end) {
    double largest = 0;
    for (int n = std::max(0, end - window); n < end; ++n) {
      largest = std::max(largest, std::abs(coefficient(n)));
    }
    return largest;
  };
  const int stride = std::max(2, count / 3);
  const double top = envelope(count);
  const double decay = std::min(1.0, top / (envelope(count - stride) + 1e-300));
  return 2 * top * std::pow(decay, (trust * count + window) / stride);
}

}  // namespace

const GaussRule& GaussRule::of(std::size_t count) {
  static std::map<std::size_t, GaussRule> rules;
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  GaussRule& rule = rules[count];
  if (!rule.points.empty()) return rule;
  const int degree = static_cast<int>(count);
  for (const double x : boost::math::legendre_p_zeros<double>(degree)) {
    rule.points.push_back(x);
    if (x != 0) rule.points.push_back(-x);
  }
  std::ranges::sort(rule.points);
  for (const double x : rule.points) {
    const double slope = boost::math::legendre_p_prime(degree, x);
    rule.weights.push_back(2 / ((1 - x) * (1 + x) * slope * slope));
    legendre_polynomials<double>(x, rule.polynomials.emplace_back(count));
  }
  return rule;
}

// The integrands are sums of exponentials, whose coefficients fall ever faster.
double GaussRule::error(std::span<const double> terms) const {
  return error_from_spectrum(static_cast<int>(terms.size()), 1, [&](int n) {
    double sum = 0;
    for (std::size_t j = 0; j < terms.size(); ++j) sum += terms[j] * polynomials[j][n];
    return std::sqrt(2 * n + 1) * sum;
  });
}

// Along the orbit a weaker part that falls more slowly may hide below the coefficients.
double midpoint_error(std::span<const double> terms) {
  const int count = static_cast<int>(terms.size());
  if (count == 1) return 0;  // a circular orbit
  return error_from_spectrum(count, 0.5, [&](int n) {
    double sum = 0;
    for (int j = 0; j < count; ++j) {
      sum += terms[j] * std::cos(std::numbers::pi * n * (j + 0.5) / count);
    }
    return sum;
  });
}

}  // namespace apsis::second_order
