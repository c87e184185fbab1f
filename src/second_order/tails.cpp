#include "second_order/tails.hpp"

#include <algorithm>
#include <cmath>

#include "force/mode_sum.hpp"
#include "support/chebyshev.hpp"

namespace apsis::second_order {

SplitSum split_sum(std::span<const SplitTerm> terms) {
  // The samples ride along, to be fitted alike, on a scale at which they do not count in the error.
  constexpr double aside = 0x1p-200;
  std::vector<LMode> modes;
  for (const SplitTerm& term : terms) {
    LMode& mode = modes.emplace_back(LMode{term.by_sample, 0, term.noise});
    for (double& sample : mode.value) sample *= aside;
    mode.value.push_back(std::reduce(term.by_sample.begin(), term.by_sample.end()));
  }
  const ModeSum sum = sum_power_law(modes, 0);
  SplitSum result;
  result.value = sum.value.back();
  result.errors[split_tail] = sum.tail_error;
  result.errors[in_radius] = sum.noise_error;
  // Every term has B taken from it, and B errs as the last terms do.
  for (const SplitTerm& term : terms) result.errors[in_radius] += term.bias + terms.back().bias;
  result.errors[in_time] = midpoint_error(std::span(sum.value).first(sum.value.size() - 1)) / aside;

  // Only for display, so a parabola in 1 / (l + 1/2)^2 through the last terms is enough.
  std::array<double, 3> points{};
  std::array<double, 3> basis{};
  const std::size_t first = terms.size() - points.size();
  for (std::size_t n = 0; n < points.size(); ++n) {
    points[n] = std::pow(static_cast<double>(first + n) + 0.5, -2);
  }
  chebyshev::local_basis(points, 0, basis);
  for (std::size_t n = 0; n < points.size(); ++n) {
    result.limit += basis[n] * modes[first + n].value.back();
  }
  return result;
}

std::vector<Measured> with_geometric_tail(std::vector<Measured> losses) {
  const auto ratio_at = [&](std::size_t l) {
    return std::clamp(losses[l].value / (losses[l - 1].value + 1e-300), 0.0, 0.9);
  };
  const double ratio = ratio_at(losses.size() - 1);
  const double drift = std::abs(ratio - ratio_at(losses.size() - 2));
  double term = losses.back().value;
  for (int n = 1; std::abs(term) > 1e-12 * std::abs(losses[2].value) && n < 200; ++n) {
    Measured next{term * ratio};
    next.errors[test_tail] = std::abs(term) * drift * n * (n + 1);  // twice a steady drift's
    losses.push_back(next);
    term = next.value;
  }
  return losses;
}

Measured test_sum(std::span<const Measured> terms, std::span<const Measured> losses) {
  const std::size_t last = terms.size() - 1;
  if (losses[last].value == 0) return {};  // J_r on a circle
  const auto ratio = [&](std::size_t l) { return terms[l].value / losses[l].value; };
  const auto bend = [&](std::size_t l) {
    return std::abs(ratio(l) - 2 * ratio(l - 1) + ratio(l - 2));
  };
  // One bend may be small by chance. That at l = 4 is no guide, as the quadrupole is off the line.
  const double typical_bend = std::max({bend(last), last > 5 ? bend(last - 1) / 2 : 0,
                                        0.01 * std::abs(ratio(last) - ratio(last - 1))});
  std::vector<double> weights(terms.size(), 1);
  double tail_error = 0;
  for (std::size_t l = last + 1; l < losses.size(); ++l) {
    const auto n = static_cast<double>(l - last);
    weights[last] += (n + 1) * losses[l].value / losses[last].value;
    weights[last - 1] -= n * losses[l].value / losses[last - 1].value;
    tail_error += n * (n + 1) * typical_bend * std::abs(losses[l].value);  // twice a steady bend's
    tail_error += losses[l].error() * std::abs((n + 1) * ratio(last) - n * ratio(last - 1));
  }
  Measured sum;
  for (std::size_t l = 2; l <= last; ++l) sum += weights[l] * terms[l];
  sum.errors[test_tail] += tail_error;
  return sum;
}

}  // namespace apsis::second_order
