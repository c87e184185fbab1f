#include "waveform/sky.hpp"

#include <boost/math/special_functions/jacobi.hpp>
#include <cmath>
#include <numbers>

#include "modes/limits.hpp"

namespace apsis {
namespace waveform {
namespace {

/// A(l, -m, -n) = parity(l) conj(A_lmn).
double parity(int l) { return l % 2 == 0 ? 1 : -1; }

}  // namespace

// Wigner's d by a Jacobi polynomial, whose recurrence is stable where the explicit sum cancels.
Amplitude spin_weighted_harmonic(int l, int m, double theta, double phi) {
  const int a = std::abs(m - 2);
  const int b = std::abs(m + 2);
  const int degree = l - (a + b) / 2;
  double square = (2 * l + 1) / (4 * std::numbers::pi);
  for (int j = 1; j <= a; ++j) square *= (degree + b + j) / static_cast<double>(degree + j);
  const double d = std::pow(std::sin(theta / 2), a) * std::pow(std::cos(theta / 2), b) *
                   boost::math::jacobi<double>(degree, a, b, std::cos(theta));
  return (m > 2 ? parity(m) : 1) * std::sqrt(square) * d * std::polar(1.0, m * phi);
}

std::vector<Coupling> couplings(std::span<const ModeIndex> modes, const Observer& observer) {
  const Amplitude turn = std::polar(1.0, -2 * observer.psi);
  std::vector<Coupling> all;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    const int l = modes[i].l;
    const int m = modes[i].m;
    if (i > 0 && modes[i - 1].l == l && modes[i - 1].m == m) {
      all.push_back(all.back());
      continue;
    }
    const Amplitude own = turn * spin_weighted_harmonic(l, m, observer.theta, observer.phi);
    const Amplitude other = turn * spin_weighted_harmonic(l, -m, observer.theta, observer.phi);
    all.push_back({own, parity(l) * std::conj(other)});
  }
  return all;
}

std::vector<Coupling> multipole_couplings(std::span<const ModeIndex> modes, int l, int m) {
  std::vector<Coupling> all(modes.size());
  for (std::size_t i = 0; i < modes.size(); ++i) {
    if (modes[i].l == l && modes[i].m == m) all[i].own = 1;
    if (modes[i].l == l && modes[i].m == -m) all[i].partner = parity(l);
  }
  return all;
}

}  // namespace waveform

// The source frame has z along the angular momentum S, and x along R x S, with R towards the
// source.
Observer observer_on_sky(double q_s, double phi_s, double q_k, double phi_k) {
  using std::cos;
  using std::sin;
  using std::numbers::pi;
  for (const double angle : {q_s, phi_s, q_k, phi_k}) {
    limits::require_within("a sky angle", angle, -1e6, 1e6);
  }
  const double apart = phi_s - phi_k;
  const double alignment = sin(q_s) * sin(q_k) * cos(apart) + cos(q_s) * cos(q_k);
  const double south = cos(q_s) * sin(q_k) * cos(apart) - cos(q_k) * sin(q_s);
  const double west = sin(q_k) * sin(apart);
  // Face on, rounding alone would choose psi; FastEMRIWaveforms 2.2 has this threshold.
  return {.theta = std::atan2(std::hypot(south, west), -alignment),
          .phi = -pi / 2,
          .psi = std::abs(west) <= 1e-10 ? pi / 2 : -std::atan2(south, west),
          .gigaparsecs = {}};
}

}  // namespace apsis
