#include "waveform/polynomial.hpp"

#include "support/chebyshev.hpp"

namespace apsis::waveform {
namespace {

struct Basis {
  AtNodes<double> points{};
  AtNodes<AtNodes<double>> to_series{};  ///< [node][n]: what a value adds to the share of T_n
  AtNodes<AtNodes<double>> to_powers{};  ///< [n][k]: the coefficient of x^k in T_n

  Basis() {
    const chebyshev::Nodes nodes(chebyshev::Kind::lobatto, node_count);
    for (int j = 0; j < node_count; ++j) {
      points[j] = nodes.points()[j];
      for (int n = 0; n < node_count; ++n) to_series[j][n] = nodes.to_coefficient(n, j);
    }
    to_powers[0][0] = to_powers[1][1] = 1;
    for (int n = 2; n < node_count; ++n) {
      for (int k = 0; k <= n; ++k) {
        to_powers[n][k] = (k > 0 ? 2 * to_powers[n - 1][k - 1] : 0) - to_powers[n - 2][k];
      }
    }
  }
};

const Basis& basis() {
  static const Basis shared;
  return shared;
}

}  // namespace

AtNodes<double> Interval::nodes() const {
  AtNodes<double> nodes = basis().points;
  for (double& node : nodes) node = middle() + radius() * node;
  nodes.front() = from;
  nodes.back() = to;
  return nodes;
}

// The two matrices are applied in turn: their product has entries of 1e4, and would lose as much.
// One value is taken out first, since a phase is large beside its change.
template <class T>
Fit<T> fit(const AtNodes<T>& values) {
  const Basis& chebyshev = basis();
  const T offset = values[node_count / 2];
  AtNodes<T> series{};
  for (int j = 0; j < node_count; ++j) {
    for (int n = 0; n < node_count; ++n)
      series[n] += chebyshev.to_series[j][n] * (values[j] - offset);
  }
  Fit<T> result;
  auto& powers = result.polynomial.powers;
  for (int n = node_count - 1; n >= 0; --n) {
    for (int k = n; k >= 0; k -= 2) powers[k] += chebyshev.to_powers[n][k] * series[n];
  }
  powers[0] += offset;
  result.error = magnitude(series[node_count - 1]) + magnitude(series[node_count - 2]);
  return result;
}

template Fit<double> fit(const AtNodes<double>&);
template Fit<Amplitude> fit(const AtNodes<Amplitude>&);

}  // namespace apsis::waveform
