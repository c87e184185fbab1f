#include "inspiral/curve.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

#include "support/chebyshev.hpp"
#include "support/lanes.hpp"

namespace apsis::inspiral {
namespace {

constexpr std::size_t degree = Curve::nodes - 1;
using NodeArray = std::array<double, Curve::nodes>;

/// Four numbers that GCC and Clang keep in one vector register, or in two.
using Quad [[gnu::vector_size(4 * sizeof(double))]] = double;
static_assert(Curve::nodes % 4 == 0);

/// The barycentric formula. It is most of the cost of a point of an inspiral.
void interpolate(const NodeArray& abscissae, const double* node_weights, double s,
                 const NodeArray* channels, std::span<double> values) {
  NodeArray weights;
  chebyshev::barycentric_terms(abscissae, {node_weights, Curve::nodes}, s, weights);
  const auto dot = [&weights](const NodeArray& samples) {
    Quad sum{};
#pragma GCC unroll 8
    for (std::size_t j = 0; j <= degree; j += 4) {
      Quad left;
      Quad right;
      std::memcpy(&left, &weights[j], sizeof(Quad));
      std::memcpy(&right, &samples[j], sizeof(Quad));
      sum += left * right;
    }
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
  };
  const double scale = 1 / std::reduce(weights.begin(), weights.end());
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = scale * dot(channels[k]);
}

/// The size of the two highest Chebyshev coefficients, relative to each channel's group.
double relative_tail(const Curve::Piece& piece,
                     const std::function<std::size_t(std::size_t)>& group_of) {
  std::vector<double> tails(piece.channels.size());
  std::vector<double> scales(piece.channels.size(), 1.0);
  for (std::size_t k = 0; k < piece.channels.size(); ++k) {
    const std::size_t group = group_of(k);
    for (const double value : piece.channels[k]) {
      scales[group] = std::max(scales[group], std::abs(value));
    }
    tails[group] = std::max(tails[group], Stretch::tail(piece.channels[k].data()));
  }
  return std::transform_reduce(
      tails.begin(), tails.end(), scales.begin(), 0.0,
      [](double a, double b) { return std::max(a, b); }, std::divides());
}

}  // namespace

Curve::Piece::Piece(const Stretch& stretch) {
  for (std::size_t j = 0; j <= degree; ++j) abscissae[j] = stretch.point(j);
}

Curve::Piece::Piece(const Function& function, double begin, double end)
    : Piece(Stretch(begin, end)) {
  for (std::size_t j = 0; j <= degree; ++j) {
    const std::vector<double> sample = function(abscissae[j]);
    channels.resize(std::max(channels.size(), sample.size()));
    for (std::size_t k = 0; k < sample.size(); ++k) channels[k][j] = sample[k];
  }
}

void Curve::Piece::add(const Stretch::Values& channel) {
  std::copy_n(&channel[0], nodes, channels.emplace_back().begin());
}

const Curve::Piece& Curve::piece(double s) const {
  return *std::partition_point(pieces_.begin(), pieces_.end() - 1,
                               [s](const Piece& piece) { return piece.abscissae.back() < s; });
}

void Curve::evaluate(double s, std::span<double> values, std::size_t first) const {
  const Piece& here = piece(s);
  const double* weights = Stretch::weights();
  vectorised_short([&] { interpolate(here.abscissae, weights, s, &here.channels[first], values); });
}

FittedCurve fit_curve(const Curve::Function& function, double end, double tolerance,
                      const std::function<std::size_t(std::size_t)>& group_of) {
  constexpr int most_attempts = 400;  // beyond these, pieces are taken as they come
  constexpr double shortest = 1e-3;
  constexpr double none = std::numeric_limits<double>::infinity();

  FittedCurve fit;
  double begin = 0;
  double length = 0.7;
  double rejected_tail = none;
  for (int attempt = 0; begin < end; ++attempt) {
    const double stop = begin + 1.1 * length >= end ? end : begin + length;
    Curve::Piece piece(function, begin, stop);
    const double tail = relative_tail(piece, group_of);

    const bool is_noise = tail > rejected_tail / 2 && tail < 1e-4;  // shortening did not help
    if (is_noise) tolerance = std::max(tolerance, 4 * tail);
    const bool give_up = length <= shortest || attempt >= most_attempts;
    const double growth = std::min(4.0, std::pow(0.2 * tolerance / tail, 1.0 / degree));
    if (tail <= tolerance || give_up) {
      fit.curve.append(std::move(piece));
      fit.error = std::max(fit.error, tail);
      length = (stop - begin) * (give_up ? 2 : std::max(growth, 1.0));
      begin = stop;
      rejected_tail = none;
    } else {
      length = (stop - begin) * std::min(growth, 0.7);
      rejected_tail = tail;
    }
  }
  return fit;
}

}  // namespace apsis::inspiral
