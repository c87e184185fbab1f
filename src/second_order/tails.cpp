#include "second_order/tails.hpp"

#include <algorithm>
#include <cmath>

#include "support/wide.hpp"

namespace apsis::second_order {
namespace {

/// That many products, fitted through every `stride`-th term down from `last`. Together they are a
/// polynomial in y = (2l + 1)^2 over the denominator of the last product.
class Fit {
 public:
  Fit(int last, int count, int stride) : weights_(last + 1, 1) {
    const auto y = [](int l) { return (2.0 * l + 1) * (2 * l + 1); };
    const int first = last - stride * (count - 1);
    // Without its own factor, this is the function that vanishes at every other fitted l.
    std::vector<Wide> common(last + 1, 1.0);
    for (int l = 0; l <= last; ++l) {
      Wide denominator = 1.0;
      for (int j = 1; j <= count; ++j) denominator *= y(l) - 4 * j * j;
      for (int j = first; j <= last; j += stride) common[l] *= j == l ? 1 : y(l) - y(j);
      common[l] = common[l] / denominator;
    }
    // That function sums to zero, so it is enough to take it from the terms that are not fitted.
    // They cancel by twelve digits or more.
    for (int i = first; i <= last; i += stride) {
      Wide others = 0.0;
      for (int l = 0; l < last; ++l) {
        if (l < first || (last - l) % stride != 0) others += common[l] / (y(l) - y(i));
      }
      weights_[i] = static_cast<double>(-others / common[i]);
    }
  }

  [[nodiscard]] const std::vector<double>& weights() const { return weights_; }

  [[nodiscard]] double sum(std::span<const double> terms) const {
    return std::inner_product(weights_.begin(), weights_.end(), terms.begin(), 0.0);
  }

  /// What the errors of the terms do to the sum.
  [[nodiscard]] double error(std::span<const SplitTerm> terms) const {
    double noise = 0;
    double bias = 0;
    double tail_weight = 0;
    for (std::size_t l = 0; l < weights_.size(); ++l) {
      noise = std::hypot(noise, weights_[l] * terms[l].noise);
      bias += terms[l].bias;
      tail_weight += weights_[l] - 1;
    }
    return noise + bias + std::abs(tail_weight) * terms.back().bias;
  }

 private:
  std::vector<double> weights_;
};

}  // namespace

FittedSum fitted_sum(std::span<const SplitTerm> terms, int first_clean) {
  constexpr int most_unknowns = 8;  // more would amplify rounding beyond any use
  const int last = static_cast<int>(terms.size()) - 1;
  std::vector<double> totals;
  for (const SplitTerm& term : terms) {
    totals.push_back(std::reduce(term.by_sample.begin(), term.by_sample.end()));
  }
  FittedSum best;
  // Terms that lie further apart amplify their noise far less, but reach down to lower l.
  for (const int stride : {1, 2, 3}) {
    // The expansion in 1 / l sets in only above the poles of its terms.
    const auto is_clean = [&](int count) {
      return last - stride * (count - 1) >= std::max(first_clean, count);
    };
    for (int count = 2; best.weights.empty() || (count <= most_unknowns && is_clean(count));
         ++count) {
      const Fit fit(last, count, stride);
      Measured sum{fit.sum(totals)};
      // Any one change may vanish by chance, so take the largest of those with each simpler fit.
      const auto change = [&](int shorter, int fewer) {
        return std::abs(Fit(last - shorter, count - fewer, stride).sum(totals) - sum.value);
      };
      sum.errors[split_tail] = std::max({change(0, 1), change(stride, 1), 2 * change(1, 0)});
      sum.errors[in_radius] = fit.error(terms);
      if (best.weights.empty() || sum.error() < best.total.error()) best = {sum, fit.weights()};
    }
  }
  return best;
}

Measured split_sum(std::span<const SplitTerm> terms, int first_clean) {
  FittedSum sum = fitted_sum(terms, first_clean);
  std::vector<double> by_sample(terms[0].by_sample.size());
  for (std::size_t l = 0; l < terms.size(); ++l) {
    for (std::size_t j = 0; j < by_sample.size(); ++j) {
      by_sample[j] += sum.weights[l] * terms[l].by_sample[j];
    }
  }
  sum.total.errors[in_time] = midpoint_error(by_sample);
  return sum.total;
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
