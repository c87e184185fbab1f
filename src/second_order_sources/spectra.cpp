#include "second_order_sources/spectra.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "radial/unknowns.hpp"

namespace apsis::sources {
namespace {

/// The size of a mode, in which a tensor field counts as 1 / (l + 1)^2 of itself. The source takes
/// two derivatives, so a harmonic that is faster than the orbit counts for more.
double weighted_size(const Trajectory& trajectory, const Multipole& multipole, int k,
                     const WithSlope<Fields>& h, double r) {
  const double per_spin = 1 / ((multipole.l + 1.0) * (multipole.l + 1.0));
  const std::array<double, 3> weights{1, per_spin, per_spin * per_spin};
  double sum = 0;
  for (int i = 0; i < field_total; ++i) sum += weights[spin[i]] * std::norm(h.value[i]);
  const double pace = trajectory.frequency(multipole.m, k) * std::min(r, trajectory.apoapsis());
  return std::sqrt(sum) * (1 + per_spin * pace * pace);
}

double weighted_size(const Trajectory& trajectory, const Spectrum& spectrum, int k, double r) {
  return weighted_size(trajectory, spectrum.multipole, k, spectrum.modes[k - spectrum.first_k], r);
}

}  // namespace

std::vector<Spectrum> solve_spectra(Sweeper& sweeper, OrbitSampling& sampling,
                                    const Multipole& multipole, std::span<const double> radii,
                                    double cut, const Poll& poll) {
  const Trajectory& trajectory = sampling.trajectory();
  SweepRequest request{
      .multipole = multipole, .cut = solver_accuracy(cut), .floor = 2e-16, .faint_waves = true};
  for (const double r : radii) {
    request.points.push_back(
        {r, r > trajectory.periapsis() ? outer : inner, FieldPoint::whole_orbit, true});
  }
  std::map<int, std::vector<WithSlope<Fields>>> harmonics;  // by k, then by radius
  const auto keep = [&](const ModeBatch& batch) {
    Lanes sizes = 0.0;
    for (int n = 0; n < lane_count; ++n) {
      if (batch.weight[n] == 0) continue;
      std::vector<WithSlope<Fields>>& kept = harmonics[batch.first_k + n];
      for (std::size_t j = 0; j < radii.size(); ++j) {
        WithSlope<Fields>& h = kept.emplace_back();
        accumulate(h, batch.weight[n], fields_in_lane(batch.fields[j], multipole.parity(), n));
        sizes[n] = std::max(sizes[n],
                            weighted_size(trajectory, multipole, batch.first_k + n, h, radii[j]));
      }
    }
    return sizes;
  };
  sweeper.sweep(sampling, request, keep, poll);

  std::vector<Spectrum> spectra(radii.size(), {multipole, harmonics.begin()->first, {}});
  for (const auto& [k, modes] : harmonics) {
    for (std::size_t j = 0; j < radii.size(); ++j) spectra[j].modes.push_back(modes[j]);
  }
  return spectra;
}

void use_constant_time(const Trajectory& trajectory, double r, Spectrum& spectrum) {
  for (int k = spectrum.first_k; k <= spectrum.last_k(); ++k) {
    WithSlope<Fields>& h = spectrum.modes[k - spectrum.first_k];
    const double wavenumber = trajectory.frequency(spectrum.multipole.m, k) * height_slope(r);
    accumulate(h, {0, wavenumber}, {{}, h.value});
  }
}

Band band_above(const Trajectory& trajectory, const Spectrum& spectrum, double r, double cut) {
  Band band{spectrum.first_k, spectrum.last_k()};
  while (band.size() > 0) {
    const double first = weighted_size(trajectory, spectrum, band.first, r);
    const double last = weighted_size(trajectory, spectrum, band.last, r);
    if (std::min(first, last) > cut) break;
    if (first <= last) {
      ++band.first;
    } else {
      --band.last;
    }
  }
  return band;
}

void trim(const Trajectory& trajectory, double r, double cut, Spectrum& spectrum) {
  const Band band = band_above(trajectory, spectrum, r, cut);
  const int first = std::max(spectrum.first_k, band.first - 2);
  spectrum.modes.resize(std::min(spectrum.last_k(), band.last + 2) - spectrum.first_k + 1);
  spectrum.modes.erase(spectrum.modes.begin(), spectrum.modes.begin() + first - spectrum.first_k);
  spectrum.first_k = first;
}

double power(const Trajectory& trajectory, const Spectrum& spectrum, double r) {
  double sum = 0;
  for (int k = spectrum.first_k; k <= spectrum.last_k(); ++k) {
    sum += std::pow(weighted_size(trajectory, spectrum, k, r), 2);
  }
  return sum;
}

}  // namespace apsis::sources
