#include "puncture/local_series.hpp"

#include <algorithm>

namespace apsis {
namespace {

auto constant(double factor) {
  return [factor](int) { return factor; };
}

}  // namespace

LocalSeries LocalSeries::coulomb(const TimeJet& coefficient, int top) {
  LocalSeries series(top);
  Lanes* const jet = series.at({0, 0, -1});
  for (int n = 0; n < top + 2; ++n) jet[n] = coefficient[n];
  return series;
}

Lanes* LocalSeries::at(const Shape& shape) {
  auto term = std::ranges::lower_bound(terms_, shape, {}, &Term::first);
  if (term == terms_.end() || term->first != shape) {
    const std::size_t start = coefficients_.size();
    term = terms_.insert(term, {shape, start});
    const std::size_t end = start + index(shape.degree + 1, jet_length(shape));
    if (end > coefficients_.capacity()) coefficients_.reserve(4 * end);
    coefficients_.resize(end, 0.0);
  }
  return &coefficients_[term->second];
}

template <class Weight>
void LocalSeries::transfer(const Shape& to, int shift, const LocalSeries& from, const Term& term,
                           const Weight& weight, const TimeJet* jet) {
  const Shape& shape = term.first;
  if (to.order() > top_ || to.degree < 0) return;
  const int to_length = jet_length(to);
  const int from_length = from.jet_length(shape);
  const int length = std::min(to_length, from_length);
  Lanes* const target = at(to);
  const Lanes* const source = &from.coefficients_[term.second];
  vectorised([&] {
    for (int i = std::max(0, -shift); i <= std::min(shape.degree, to.degree - shift); ++i) {
      const Lanes factor = weight(i);
      Lanes* const out = &target[index(i + shift, to_length)];
      const Lanes* const in = &source[index(i, from_length)];
      for (int n = 0; n < length; ++n) {
        Lanes sum = in[n];
        if (jet != nullptr) {
          sum *= (*jet)[0];
          for (int j = 1; j <= n; ++j) sum += (*jet)[j] * in[n - j];
        }
        out[n] += factor * sum;
      }
    }
  });
}

void LocalSeries::add_product(Axis axis, const LocalSeries& from, const Term& term, int rho_shift,
                              double factor, const TimeJet* jet) {
  const Shape& shape = term.first;
  const int g = shape.degree;
  const int k = shape.rho_power + rho_shift;
  if (axis != zeta) {
    transfer({g + 1, shape.zeta_power, k}, axis == x ? 1 : 0, from, term, constant(factor), jet);
  } else if (shape.zeta_power == 0) {
    transfer({g, 1, k}, 0, from, term, constant(factor), jet);
  } else {  // zeta^2 = x^2 + y^2 - rho^2
    transfer({g + 2, 0, k}, 2, from, term, constant(factor), jet);
    transfer({g + 2, 0, k}, 0, from, term, constant(factor), jet);
    transfer({g, 0, k + 2}, 0, from, term, constant(-factor), jet);
  }
}

LocalSeries& LocalSeries::add(const LocalSeries& other, double factor) {
  for (const auto& term : other.terms_) transfer(term.first, 0, other, term, constant(factor));
  return *this;
}

LocalSeries& LocalSeries::add(const LocalSeries& other, const TimeJet& factor) {
  for (const auto& term : other.terms_) transfer(term.first, 0, other, term, constant(1), &factor);
  return *this;
}

LocalSeries& LocalSeries::add_times(Axis axis, const LocalSeries& other, double factor) {
  for (const auto& term : other.terms_) add_product(axis, other, term, 0, factor, nullptr);
  return *this;
}

LocalSeries& LocalSeries::add_times(Axis axis, const LocalSeries& other, const TimeJet& factor) {
  for (const auto& term : other.terms_) add_product(axis, other, term, 0, 1, &factor);
  return *this;
}

LocalSeries& LocalSeries::add_derivative(Axis axis, const LocalSeries& other, double factor) {
  for (const auto& term : other.terms_) {
    const Shape& shape = term.first;
    const Shape lower{shape.degree - 1, shape.zeta_power, shape.rho_power};
    if (axis == x) {
      transfer(lower, -1, other, term, [&](int i) { return factor * i; });
    } else if (axis == y) {
      transfer(lower, 0, other, term, [&](int i) { return factor * (shape.degree - i); });
    } else if (shape.zeta_power == 1) {
      transfer({shape.degree, 0, shape.rho_power}, 0, other, term, constant(factor));
    }
    const double from_rho = (axis == zeta ? -factor : factor) * shape.rho_power;
    add_product(axis, other, term, -2, from_rho, nullptr);
  }
  return *this;
}

LocalSeries& LocalSeries::add_time_derivative(const LocalSeries& other) {
  for (const auto& [shape, start] : other.terms_) {
    const Lanes* const source = &other.coefficients_[start];
    const int from_length = other.jet_length(shape);
    const int length = std::min(jet_length(shape), from_length - 1);
    if (length <= 0) continue;
    Lanes* const target = at(shape);
    for (int i = 0; i <= shape.degree; ++i) {
      for (int n = 0; n < length; ++n) {
        target[index(i, jet_length(shape)) + n] +=
            (n + 1.0) * source[index(i, from_length) + n + 1];
      }
    }
  }
  return *this;
}

LocalSeries LocalSeries::real_part() const {
  LocalSeries part = *this;
  std::erase_if(part.terms_, [](const auto& term) { return term.first.zeta_power == 1; });
  return part;
}

// For p homogeneous of degree d, Laplacian(p rho^k) = k (k + 1 + 2d) p rho^(k-2) + rho^k
// Laplacian(p). The first term gives the solution; the second is a new source of lower degree.
LocalSeries LocalSeries::inverse_laplacian(int order) const {
  LocalSeries source(top_);
  for (const auto& term : terms_) {
    if (term.first.order() == order) source.transfer(term.first, 0, *this, term, constant(1));
  }
  LocalSeries solution(top_ + 2);
  while (!source.terms_.empty()) {
    const Term term = source.terms_.back();
    source.terms_.pop_back();
    const Shape& shape = term.first;
    const int g = shape.degree;
    const int k = shape.rho_power + 2;
    const double inverse = 1.0 / (k * (k + 1 + 2 * (g + shape.zeta_power)));
    solution.transfer({g, shape.zeta_power, k}, 0, source, term, constant(inverse));
    const Shape lower{g - 2, shape.zeta_power, k};
    source.transfer(lower, -2, source, term, [&](int i) { return -inverse * i * (i - 1); });
    source.transfer(lower, 0, source, term,
                    [&](int i) { return -inverse * (g - i) * (g - i - 1); });
  }
  return solution;
}

}  // namespace apsis
