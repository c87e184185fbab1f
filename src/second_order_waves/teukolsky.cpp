#include "second_order_waves/teukolsky.hpp"

#include <algorithm>
#include <cmath>

namespace apsis::second_order {
namespace {

double tortoise(double r) { return r + 2 * std::log(r / 2 - 1); }

/// One term of a series may vanish by chance, so this looks at the last three.
template <class T>
bool has_converged(const std::vector<T>& terms) {
  constexpr double negligible = 1e-36;  // squared
  constexpr std::size_t most_terms = 120;
  if (terms.size() < 6) return false;
  const auto size = [&](std::size_t first) {
    return norm(leading(terms[first])) + norm(leading(terms[first + 1])) +
           norm(leading(terms[first + 2]));
  };
  return size(terms.size() - 3) <= negligible * size(0) || terms.size() == most_terms;
}

}  // namespace

template <class T>
Teukolsky<T>::Teukolsky(int l, const T& z)
    : z_(z),
      speed_(std::abs(leading(z))),
      plain_{2.0 * z, -2, -6.0 * z, -(l - 1.0) * (l + 2)},
      reduced_{-2.0 * z, 6, -10.0 * z, 4 + plain_.d},
      far_((24 + 0.5 * l) / speed_ + 20),  // the least term is about exp(-2 |omega| r)
      regular_{from_horizon()},
      outgoing_scale_(T(-0.25) / (z * z)) {
  const double r = far_;
  const double start = 2 + regular_[0].step;
  const WithSlope<T> regular = march(start, r, regular_[0].at(start), regular_);
  const WithSlope<T> outgoing = asymptotic(reduced_, -5, r);
  const WithSlope<T> ingoing = asymptotic(plain_, 3, r);
  march(r, std::max(3.0, 0.25 * l / speed_), outgoing, outgoing_);

  // A Wronskian with the ingoing wave gives the share of the outgoing one.
  const double delta = r * (r - 2);
  const T growth = ingoing.slope / ingoing.value - T(4 * (r - 1) / delta) + (2 * r / (r - 2)) * z;
  regular_scale_ = outgoing_scale_ * (outgoing.slope - growth * outgoing.value) /
                   (regular.slope - growth * regular.value);
  ingoing_scale_ = (delta * delta) * exp((-2 * tortoise(r)) * z) *
                   (regular_scale_ * regular.value - outgoing_scale_ * outgoing.value) /
                   ingoing.value;
}

template <class T>
auto Teukolsky<T>::whole(double r) const -> Metric {
  const T turn = exp(-tortoise(r) * z_);
  if (r <= far_) return metric_of_reduced(turn * regular_scale_, along(regular_, r), r);
  auto [sum, ingoing] = waves(r);
  for (std::size_t n = 0; n < sum.size(); ++n) {
    sum[n] = {turn * sum[n].value + ingoing[n].value / turn,
              turn * sum[n].slope + ingoing[n].slope / turn};
  }
  return sum;
}

template <class T>
auto Teukolsky<T>::waves(double r) const -> std::array<Metric, 2> {
  if (r > far_) {
    return {metric_of_reduced(outgoing_scale_, asymptotic(reduced_, -5, r), r),
            metric(ingoing_scale_, asymptotic(plain_, 3, r), r)};
  }
  const WithSlope<T> outgoing = along(outgoing_, r);
  const WithSlope<T> regular = along(regular_, r);
  const WithSlope<T> rest{regular_scale_ * regular.value - outgoing_scale_ * outgoing.value,
                          regular_scale_ * regular.slope - outgoing_scale_ * outgoing.slope};
  return {metric_of_reduced(outgoing_scale_, outgoing, r),
          metric_of_reduced(exp((-2 * tortoise(r)) * z_), rest, r)};
}

template <class T>
WithSlope<T> Teukolsky<T>::Stretch::at(double r) const {
  const double x = (r - centre) / step;
  WithSlope<T> y{T(0), T(0)};
  for (std::size_t n = terms.size(); n-- > 0;) y = {x * y.value + terms[n], x * y.slope + y.value};
  return {y.value, (1 / step) * y.slope};
}

template <class T>
auto Teukolsky<T>::from_horizon() const -> Stretch {
  const auto& [a, b, c, d] = reduced_;
  const double h = 0.5 / (1 + speed_);  // the series reaches to r = 0
  std::vector<T> y{T(1)};
  for (std::size_t j = 0; !has_converged(y); ++j) {
    const auto n = static_cast<double>(j);
    T sum = (T(n * (n - 1 + b) + d) + (4 * n) * a + 2.0 * c) * y[j];
    if (j > 0) sum = sum + h * ((n - 1) * a + c) * y[j - 1];
    y.push_back((-h / (n + 1)) * sum / (T(2 * n + b) + 4.0 * a));
  }
  return {2, h, std::move(y)};
}

template <class T>
auto Teukolsky<T>::stretch(double from, double step, const WithSlope<T>& start) const -> Stretch {
  const auto& [a, b, c, d] = reduced_;
  const double r = from;
  const double h = step;
  std::vector<T> y{start.value, h * start.slope};
  for (std::size_t j = 0; !has_converged(y); ++j) {
    const auto n = static_cast<double>(j);
    T sum = (n + 1) * (T((2 * n + b) * (r - 1)) + (r * r) * a) * y[j + 1] +
            h * (T(n * (n - 1 + b) + d) + (2 * r * n) * a + r * c) * y[j];
    if (j > 0) sum = sum + (h * h) * ((n - 1) * a + c) * y[j - 1];
    y.push_back((-h / (r * (r - 2) * (n + 1) * (n + 2))) * sum);
  }
  return {from, step, std::move(y)};
}

// A step is a quarter of the way to the horizon, and less than a radian of either wave.
template <class T>
WithSlope<T> Teukolsky<T>::march(double from, double to, WithSlope<T> y, Path& path) const {
  while (from != to) {
    const double longest = (from - 2) * std::min(0.25, 1 / (speed_ * from));
    const double next = std::clamp(to, from - longest, from + longest);
    y = path.emplace_back(stretch(from, next - from, y)).at(next);
    from = next;
  }
  return y;
}

template <class T>
WithSlope<T> Teukolsky<T>::along(const Path& path, double r) {
  const auto is_passed = [r](const Stretch& one) { return (r - one.centre) / one.step > 1; };
  return std::partition_point(path.begin(), path.end() - 1, is_passed)->at(r);
}

template <class T>
WithSlope<T> Teukolsky<T>::asymptotic(const Equation& equation, int power, double r) const {
  const T unit = T(1 / r) / equation.a;
  std::vector<T> terms{T(std::pow(r, power))};
  WithSlope<T> y{terms[0], (power / r) * terms[0]};
  for (std::size_t j = 1; !has_converged(terms) && static_cast<double>(j) < 2 * speed_ * r; ++j) {
    const auto n = static_cast<double>(j);
    const double p = power - n;
    T sum = ((p + 1) * (p + equation.b) + equation.d) * terms[j - 1];
    if (j > 1) sum = sum - ((p + 2) * (2 * p + 2 + equation.b) / r) * terms[j - 2];
    const T& term = terms.emplace_back((1 / n) * unit * sum);
    y = {y.value + term, y.slope + (p / r) * term};
  }
  return y;
}

template <class T>
auto Teukolsky<T>::metric(const T& factor, const WithSlope<T>& y, double r) const -> Metric {
  const auto& [a, b, c, d] = plain_;
  const double over_delta = 1 / (r * (r - 2));
  const T damping = (r * r) * a + T(b * (r - 1));
  const T potential = r * c + T(d);
  const T y0 = factor * y.value;
  const T y1 = factor * y.slope;
  const T y2 = -over_delta * (damping * y1 + potential * y0);
  const T y3 = -over_delta *
               ((damping + T(2 * (r - 1))) * y2 + (potential + (2 * r) * a + T(b)) * y1 + c * y0);
  Metric parts{{{(-1 / r) * y0, (1 / r) * ((1 / r) * y0 - y1)},
                {y1 - (2 / r) * y0, y2 - (2 / r) * (y1 - (1 / r) * y0)},
                {2.0 * y1 - r * y2, y2 - r * y3}}};
  for (WithSlope<T>& part : parts) part.slope = part.slope + (r / (r - 2)) * z_ * part.value;
  return parts;
}

template <class T>
auto Teukolsky<T>::metric_of_reduced(const T& factor, const WithSlope<T>& y, double r) const
    -> Metric {
  const double delta = r * (r - 2);
  const T growth = T(4 * (r - 1) / delta) - (2 * r / (r - 2)) * z_;
  return metric((delta * delta) * factor, {y.value, y.slope + growth * y.value}, r);
}

template class Teukolsky<Number>;
template class Teukolsky<Taylor>;

}  // namespace apsis::second_order
