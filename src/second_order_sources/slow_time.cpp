#include "second_order_sources/slow_time.hpp"

#include <algorithm>
#include <cmath>

#include "harmonics/field_equations.hpp"

namespace apsis::sources {
namespace {

constexpr int orbit_count = 7;
constexpr int middle = orbit_count / 2;
using Stencil = std::array<double, orbit_count>;

/// The derivative to sixth order; twice what that gains on the fourth; and a third of the sixth
/// difference, which is ten times the derivative's share of any noise.
constexpr Stencil derivative{-1 / 60.0, 0.15, -0.75, 0, 0.75, -0.15, 1 / 60.0};
constexpr Stencil truncation{-1 / 30.0, 4 / 30.0, -5 / 30.0, 0, 5 / 30.0, -4 / 30.0, 1 / 30.0};
constexpr Stencil roughness{1 / 3.0, -2, 5, -20 / 3.0, 5, -2, 1 / 3.0};

/// The relative change between neighbouring orbits. A mode that goes as the 30th power of p is then
/// differentiated to 1e-7 by its estimate, and rounding grows only a thousandfold.
constexpr double relative_step = 1e-3;
constexpr double finest_cut = 1e-15;

/// The fastest relative change of p, of e and of the distances to e = 1 and to the separatrix.
double pace(const Orbit& orbit, double dp, double de) {
  const auto [p, e] = orbit;
  return std::max((std::abs(dp) + 2 * std::abs(de)) / (p - 6 - 2 * e),
                  e == 0 ? 0 : std::abs(de) / (e * (1 - e)));
}

/// E(1) / P at one radius, with P = 2 f / r^2. With H = f dK/dr, d/dt = d/ds and
/// d/dr* = f d/dr - H d/ds, so the wave operator holds
///
///   -(1 - H^2) d2/ds2 - 2 H f d2/(dr ds) - f H' d/ds.
Value slow_operator(const Multipole& multipole, double r, double omega, const Fields& u,
                    double omega_rate, const WithSlope<Fields>& rate) {
  const double sigma = 2 / r;
  const double tilt = 1 - 2 * sigma * sigma;  // H
  Value source;
  for (int i = 0; i < field_total; ++i) {
    source.rows[i] =
        std::complex(0.0, 8 * (1 + sigma)) * (2 * omega * rate.value[i] + omega_rate * u[i]) -
        tilt * r * r * rate.slope[i] - 4 * sigma * rate.value[i];
  }
  for (const auto& [row, column, along, factor] : couplings(multipole.parity())) {
    if (along == Derivative::none) continue;
    const double share = along == Derivative::t ? 1 : -tilt;
    source.rows[row] -= share * factor(r) * r * r / (2 * (1 - sigma)) * rate.value[column];
  }
  return source;
}

/// One multipole on the orbits along the drift.
class Neighbours {
 public:
  Neighbours(Sweeper& sweeper, const Orbit& orbit, const Drift& drift, const Multipole& multipole,
             std::span<const double> radii, const Poll& poll)
      : multipole_(multipole), radii_(radii), step_(relative_step / pace(orbit, drift.p, drift.e)) {
    for (int n = -middle; n <= middle; ++n) {
      OrbitSampling sampling({orbit.p + n * step_ * drift.p, orbit.e + n * step_ * drift.e});
      trajectories_.push_back(sampling.trajectory());
      spectra_.push_back(solve_spectra(sweeper, sampling, multipole, radii, finest_cut, poll));
    }
  }

  /// The harmonics of the orbit itself.
  [[nodiscard]] Band band() const {
    return {spectra_[middle][0].first_k, spectra_[middle][0].last_k()};
  }

  [[nodiscard]] Value source(int k, std::size_t radius) const {
    Value value = applied(derivative, k, radius);
    value.error = applied(truncation, k, radius).size() + applied(roughness, k, radius).size();
    return value;
  }

 private:
  /// u and du/dr along the slice.
  [[nodiscard]] WithSlope<Fields> mode(int orbit, int k, std::size_t radius) const {
    const Spectrum& spectrum = spectra_[orbit][radius];
    WithSlope<Fields> u{};
    if (k < spectrum.first_k || k > spectrum.last_k()) return u;
    accumulate(u, multipole_.m == 0 && k > 0 ? 0.5 : 1, spectrum.modes[k - spectrum.first_k]);
    return u;
  }

  [[nodiscard]] double omega(int orbit, int k) const {
    return trajectories_[orbit].frequency(multipole_.m, k);
  }

  [[nodiscard]] Value applied(const Stencil& weights, int k, std::size_t radius) const {
    WithSlope<Fields> rate{};
    double omega_rate = 0;
    for (int n = 0; n < orbit_count; ++n) {
      accumulate(rate, weights[n] / step_, mode(n, k, radius));
      omega_rate += weights[n] / step_ * omega(n, k);
    }
    return slow_operator(multipole_, radii_[radius], omega(middle, k),
                         mode(middle, k, radius).value, omega_rate, rate);
  }

  Multipole multipole_;
  std::span<const double> radii_;
  double step_;  ///< in slow time
  std::vector<Trajectory> trajectories_;
  std::vector<std::vector<Spectrum>> spectra_;  ///< by [orbit][radius]
};

}  // namespace

std::vector<Value> slow_time_source(Sweeper& sweeper, const Orbit& orbit, const Drift& drift,
                                    const Multipole& multipole, std::span<const int> harmonics,
                                    std::span<const double> radii, const Poll& poll) {
  const Neighbours neighbours(sweeper, orbit, drift, multipole, radii, poll);
  const Band band = neighbours.band();
  std::vector<Value> values;
  for (const int wanted : harmonics) {
    const bool mirrored = multipole.m == 0 && wanted < 0;
    const int k = mirrored ? -wanted : wanted;
    // A mode goes as e^|k|. The factor allows for a drift along which the mode hardly changes.
    const double of_drift = 10 *
                            pace(orbit, drift.p_error, drift.e_error * (std::abs(k) + orbit.e)) /
                            pace(orbit, drift.p, drift.e);
    for (std::size_t radius = 0; radius < radii.size(); ++radius) {
      Value value = neighbours.source(std::clamp(k, band.first, band.last), radius);
      value.error += of_drift * value.size();
      if (!band.contains(k)) value = {{}, orbit.e == 0 ? 0 : value.error + value.size()};
      for (std::complex<double>& z : value.rows) z = mirrored ? conj(z) : z;
      values.push_back(value);
    }
  }
  return values;
}

}  // namespace apsis::sources
