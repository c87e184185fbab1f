#include "second_order/panel.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "radial/unknowns.hpp"
#include "support/gauss.hpp"

namespace apsis::second_order {
namespace {

template <class T>
T in_variable(Variable variable, const T& r) {
  if (variable == Variable::radius) return r;
  return variable == Variable::log_gap ? std::log(r - 2.0) : -1.0 / r;
}

/// Beyond this many radians a path into the complex plane is shorter than the real axis.
constexpr double longest_real_path = 60;

}  // namespace

Panel::Panel(Variable variable, double from, double to, std::size_t count, bool growing)
    : variable_(variable),
      from_(from),
      to_(to),
      growing_(growing),
      centre_((in_variable(variable, from) + in_variable(variable, to)) / 2),
      half_width_(in_variable(variable, to) - centre_),
      rule_(&GaussRule::of(count)) {
  for (std::size_t j = 0; j < count; ++j) {
    const double y = centre_ + half_width_ * rule_->points[j];
    const double r = variable == Variable::radius    ? y
                     : variable == Variable::log_gap ? 2 + std::exp(y)
                                                     : -1 / y;
    const double dr_dy = variable == Variable::radius    ? 1
                         : variable == Variable::log_gap ? r - 2
                                                         : r * r;
    radii_.push_back(r);
    weights_.push_back(rule_->weights[j] * half_width_ * dr_dy * r * r);
  }
}

template <class T>
T Panel::coordinate(const T& r) const {
  return (in_variable(variable_, r) - centre_) / half_width_;
}

template <class T>
T Panel::envelope(double omega, const T& r) const {
  if (from_ == 2) return 1.0 / ((r - 2.0) * (r - 2.0) * (r - 2.0));
  if (variable_ == Variable::log_gap) return 1.0 / (r - 2.0);
  if (growing_) return r;
  // A mode whose wave zone lies beyond the nodes is static on them, and must fall.
  return variable_ == Variable::inverse && std::abs(omega) * from_ < 1e-3 ? 1.0 / r : T(1.0);
}

template <class T>
void Panel::add_point(double omega, const T& r, Number factor, Moments& moments) const {
  const T x = coordinate(r);
  T before = 0;
  T polynomial = 1;
  factor *= envelope(omega, r);
  for (std::size_t n = 0; n < moments.size(); ++n) {
    moments[n] += factor * polynomial;
    const double share = static_cast<double>(n) / static_cast<double>(n + 1);
    before = std::exchange(polynomial, (1 + share) * x * polynomial - share * before);
  }
}

void Panel::add_stretch(double omega, double from, double to, Moments& moments) const {
  const double width = std::log((to - 2) / (from - 2));
  // Each 30-point rule gets at most 25 radians, and a factor e^1.5 in r - 2.
  const double phase = 2 * std::abs(omega) * (to + 2) * std::min(width, 1.5);
  const double pieces = std::ceil(width / 1.5) * std::ceil(phase / 25 + 1e-9);
  for (double piece = 0; piece < pieces; ++piece) {
    for (const auto& [y, weight] :
         gauss_rule(piece * width / pieces, (piece + 1) * width / pieces)) {
      const double gap = (from - 2) * std::exp(y);
      add_point(omega, 2 + gap, std::polar(weight * gap, -2 * omega * height(2 + gap)), moments);
    }
  }
}

// Along r = from - i u / (2 omega) the oscillation becomes a decay as exp(-u).
void Panel::add_descent(double omega, double from, double sign, Moments& moments) const {
  const Number dr_du(0, -1 / (2 * omega));
  for (const auto& [u, weight] : gauss_rule(0, 6.5)) {  // in the root of u
    const Number r = from + dr_du * u * u;
    const Number height_here = r + 4.0 * std::log(r) - 2.0 * std::log(2.0 * (r - 2.0));
    add_point(omega, r,
              sign * weight * 2 * u * dr_du * std::exp(Number(0, -2 * omega) * height_here),
              moments);
  }
}

// With x = r - 2 the integrand is x^(4 i omega - 3) times a power series, which we read off a
// circle. The finite part of the integral of x^a from 0 is x^(a+1) / (a + 1). The term in 1 / x has
// a coefficient that vanishes with omega, so on a resonance its pole is rounded off.
void Panel::add_finite_part(double omega, double gap, Moments& moments) const {
  constexpr int points = 16;
  constexpr double resonance = 1e-8;
  for (int j = 0; j < points; ++j) {
    const double angle = 2 * std::numbers::pi * j / points;
    Number weight = 0;
    for (int n = 0; n < points; ++n) {
      const Number power(n - 2, 4 * omega);
      weight += std::polar(1.0, (3 - n) * angle) * conj(power) /
                (norm(power) + (n == 2 ? resonance * resonance : 0));
    }
    const Number r = 2.0 + std::polar(gap, angle);
    const Number regular_height = r + 2.0 * std::log(r * r / 2.0) - 2 * std::log(gap);
    add_point(omega, r, gap / points * weight * std::exp(Number(0, -2 * omega) * regular_height),
              moments);
  }
}

Panel::Oscillation Panel::oscillation(double omega) const {
  Moments moments(size());
  const double speed = std::max(std::abs(omega), 1e-14);
  omega = std::copysign(speed, omega);
  if (from_ == 2) {
    const double gap = (to_ - 2) / 128;  // the polynomials are tame on a circle this small
    add_finite_part(omega, gap, moments);
    add_stretch(omega, 2 + gap, to_, moments);
  } else if (std::isinf(to_)) {
    const double wave_zone = std::max(from_, longest_real_path / (2 * speed));
    if (wave_zone > from_) add_stretch(omega, from_, wave_zone, moments);
    add_descent(omega, wave_zone, 1, moments);
  } else if (2 * speed * std::min(from_ - 2, to_ - from_) > longest_real_path / 2 && from_ > 6) {
    add_descent(omega, from_, 1, moments);
    add_descent(omega, to_, -1, moments);
  } else {
    add_stretch(omega, from_, to_, moments);
  }

  const bool bounded = from_ > 2 && !std::isinf(to_);
  Oscillation result{{}, {}, bounded ? moments[0] / (2 * half_width_) : 0};
  for (std::size_t j = 0; j < size(); ++j) {
    const double r = radii_[j];
    const double scale = rule_->weights[j] * r * r / (envelope(omega, r) * weights_[j]);
    Number whole = 0;
    Number top = 0;
    for (std::size_t n = 0; n < size(); ++n) {
      const Number term = (static_cast<double>(n) + 0.5) * rule_->polynomials[j][n] * moments[n];
      whole += term;
      if (n + 2 >= size()) top += term;
    }
    result.whole.push_back(scale * whole);
    result.top.push_back(scale * top);
  }
  return result;
}

}  // namespace apsis::second_order
