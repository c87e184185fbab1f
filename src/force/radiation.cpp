#include "force/radiation.hpp"

#include <algorithm>
#include <cmath>

#include "force/flux.hpp"

namespace apsis {
namespace {

/// What lies beyond the end of a spectrum, given from that end inwards: a geometric series by the
/// last two stretches, doubled. Stretches are long enough to bridge a dip. A whirl's spectrum
/// ends in a cliff, where the least to report is half of the last two modes.
template <class Iterator>
double beyond_end(Iterator mode, std::size_t count, double Fluxes::*member) {
  const std::size_t stretch = std::max<std::size_t>(2, count / 16);
  std::array<double, 2> sums{};
  double last_two = 0;
  for (std::size_t n = 0; n < std::min(count, 2 * stretch); ++n, ++mode) {
    sums[n / stretch] += std::abs(mode->second.*member);
    if (n < 2) last_two = sums[0];
  }
  const double ratio = std::min(sums[0] / (sums[1] + 1e-300), 0.9);
  return std::max(last_two / 2, sums[0] * 2 * ratio / (1 - ratio));
}

}  // namespace

FluxSpectrum::FluxSpectrum(const Trajectory& trajectory, const Multipole& multipole,
                           bool keep_modes)
    : multipole_(multipole),
      keep_modes_(keep_modes),
      circular_(trajectory.orbit().e == 0),
      to_horizon_(std::min(1.0, std::pow(4 / trajectory.periapsis(), 2))) {}

std::vector<FieldPoint> boundary_points() {
  return {{.r = HUGE_VAL, .side = outer, .hyperboloidal = true},
          {.r = 2, .side = inner, .hyperboloidal = true}};
}

Lanes FluxSpectrum::add(const ModeBatch& batch, const Fluxes& cut) {
  const auto [l, m] = multipole_;
  Lanes sizes = 0.0;
  for (int i = 0; i < lane_count; ++i) {
    if (batch.weight[i] == 0) continue;
    result_.modes += 1;
    ModeAmplitude mode{l,
                       m,
                       batch.first_k + i,
                       batch.omega[i],
                       fields_in_lane(batch.fields[outer].value, multipole_.parity(), i),
                       fields_in_lane(batch.fields[inner].value, multipole_.parity(), i),
                       {}};
    if (l < 2 && m == 0 && mode.k == 0) continue;  // no wave
    mode.flux = mode_fluxes(mode);
    if (keep_modes_) result_.amplitudes.push_back(mode);
    Fluxes& pair = spectrum_[mode.k];
    add_fluxes(pair, mode.flux, 2);
    add_fluxes(result_.flux, pair);

    // The fluxes that the errors would carry alone. That of the source is in proportion to the
    // strongest mode. On the horizon the terms without a factor omega cancel, but their errors
    // do not.
    double size = std::abs(mode.horizon[h4] + mode.horizon[h8]) +
                  multipole_.eigenvalue() * std::abs(mode.horizon[h1]);
    // The other fields leak into those terms: by up to 5e-4 of their errors, for p up to 1e4.
    for (const std::complex<double> h : mode.horizon) size = std::max(size, 3e-3 * std::abs(h));
    strongest_ = std::max(strongest_, size);
    finest_ = std::min(finest_, batch.accuracy);
    ModeAmplitude stray{l, m, mode.k, mode.omega, {}, {}, {}};
    stray.infinity[h7] = batch.source_error;
    stray.horizon[h7] = batch.source_error * to_horizon_;
    stray.horizon[h4] =
        batch.accuracy * size + (finest_ + 10 * unit_of_rounding<double>)*strongest_;
    const Fluxes of_error = mode_fluxes(stray);
    for (const auto member : flux_members) {
      const double flux = std::abs(pair.*member);
      const double error = 2 * std::abs(of_error.*member);
      result_.flux_error.*member += 2 * batch.accuracy * flux + 2 * std::sqrt(flux * error) + error;
      sizes[i] = std::max(sizes[i], flux / cut.*member);
    }
  }
  return sizes;
}

BlockResult FluxSpectrum::result(const Fluxes& cut, double tail) const {
  BlockResult result = result_;
  if (circular_) return result;
  for (const auto member : flux_members) {
    double ends = beyond_end(spectrum_.rbegin(), spectrum_.size(), member);
    if (multipole_.m > 0) ends += beyond_end(spectrum_.begin(), spectrum_.size(), member);
    result.flux_error.*member += std::min(ends, tail * cut.*member);
  }
  return result;
}

}  // namespace apsis
