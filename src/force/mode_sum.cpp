#include "force/mode_sum.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace apsis {
namespace {

double largest(const std::vector<double>& x) {
  double size = 0;
  for (const double value : x) size = std::max(size, std::abs(value));
  return size;
}

double distance(const ModeSum& x, const ModeSum& y) {
  double size = 0;
  for (std::size_t j = 0; j < x.value.size(); ++j)
    size = std::max(size, std::abs(x.value[j] - y.value[j]));
  return size;
}

ModeSum weighted_sum(std::span<const LMode> modes, const std::vector<double>& weights) {
  ModeSum sum{.value = std::vector<double>(modes[0].value.size())};
  double rounding = 0;
  for (std::size_t l = 0; l < weights.size(); ++l) {
    for (std::size_t j = 0; j < sum.value.size(); ++j)
      sum.value[j] += weights[l] * modes[l].value[j];
    sum.noise_error += std::abs(weights[l]) * modes[l].truncation;
    rounding = std::hypot(rounding, weights[l] * modes[l].rounding);
  }
  sum.noise_error += 2 * rounding;
  return sum;
}

/// The product over j = 1..n of 1 / ((2l + 1)^2 - (2j)^2).
double tail_term(int n, int l) {
  double product = 1;
  for (int j = 1; j <= n; ++j) product /= (2 * l + 1 - 2 * j) * (2.0 * l + 1 + 2 * j);
  return product;
}

/// Its sum over all l above `last`, which telescopes.
double tail_sum(int n, int last) {
  return tail_term(n, last + 1) * (last + 1) * (2 * last + 3 + 2 * n) /
         ((2 * n - 1) * (2.0 * last + 3));
}

/// The weights of modes 0..last in their sum with a tail of `terms` terms through the last modes.
/// Each term is eliminated in turn, as in Richardson extrapolation.
std::vector<double> fit_weights(int last, int first_term, int terms) {
  // A rule is a weight for each mode, followed by what it leaves unsummed of each term.
  std::vector<std::vector<double>> rules;
  for (int end = last - terms; end <= last; ++end) {
    std::vector<double>& rule = rules.emplace_back(last + 1 + terms);
    std::fill_n(rule.begin(), end + 1, 1.0);
    for (int n = 0; n < terms; ++n) rule[last + 1 + n] = tail_sum(first_term + n, end);
  }
  for (int n = 0; n < terms; ++n) {
    for (std::size_t i = 0; i + 1 < rules.size(); ++i) {
      const double mix =
          rules[i][last + 1 + n] / (rules[i][last + 1 + n] - rules[i + 1][last + 1 + n]);
      for (std::size_t j = 0; j < rules[i].size(); ++j)
        rules[i][j] += mix * (rules[i + 1][j] - rules[i][j]);
    }
    rules.pop_back();
  }
  rules[0].resize(last + 1);
  return rules[0];
}

}  // namespace

double ModeSum::size() const { return largest(value); }

ModeSum sum_geometric(std::span<const LMode> modes) {
  const int count = static_cast<int>(modes.size());
  ModeSum best = weighted_sum(modes, std::vector<double>(count, 1));
  best.tail_error = best.size() + largest(modes.back().value);  // too few modes to tell
  for (int last = count - 1; last >= 4; --last) {
    const auto size = [&](int l) { return largest(modes[l].value) + 1e-300; };
    // One mode may be small by chance; so go by the slower of two ratios, and the larger of two
    // modes.
    const double ratio =
        std::min(0.85, std::max(size(last) / size(last - 1), size(last - 1) / size(last - 2)));
    const double next = ratio * std::max(size(last), ratio * size(last - 1));
    ModeSum sum = weighted_sum(modes, std::vector<double>(last + 1, 1));
    sum.tail_error = size(last) < modes[last].noise() ? size(last) : 2 * next / (1 - ratio);
    for (int l = last + 1; l < count; ++l)
      sum.tail_error += std::max(0.0, size(l) - modes[l].noise());
    if (last == count - 1 || sum.error() < best.error()) best = sum;
  }
  return best;
}

ModeSum sum_power_law(std::span<const LMode> modes, int first_term) {
  constexpr int most_terms = 6;
  const int last = static_cast<int>(modes.size()) - 1;
  ModeSum best = weighted_sum(modes, std::vector<double>(last + 1, 1));
  best.tail_error =
      best.size() + (last + 1) * largest(modes.back().value);  // too few modes to tell

  // The expansion in 1/l sets in only above the zeros of its terms.
  for (int terms = 0; terms <= most_terms && last - terms - 2 > first_term + terms / 2; ++terms) {
    const auto fit = [&](int end, int count) {
      return weighted_sum(modes, fit_weights(end, first_term, count));
    };
    ModeSum sum = fit(last, terms);
    // What a fit leaves out falls as lmax^-power, so it is lmax/power times its change with lmax.
    // Check that change twice, and against one more term, lest one of them vanish by chance.
    const double power = 2 * (first_term + terms) - 1;
    const ModeSum before = fit(last - 1, terms);
    const double change =
        std::max(distance(sum, before), distance(before, fit(last - 2, terms)) *
                                            std::pow((last - 0.5) / (last + 0.5), 2 * power));
    sum.tail_error =
        2 * std::max(change * std::max(1.0, last / power), distance(sum, fit(last, terms + 1)));
    if (terms == 0 || sum.error() < best.error()) best = sum;
  }
  return best;
}

}  // namespace apsis
