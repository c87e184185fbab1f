#include "table/amplitude_surfaces.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "apsis/error.hpp"
#include "support/chebyshev.hpp"
#include "support/lanes.hpp"

namespace apsis {
namespace {

std::size_t multipole_index(int l, int m) {
  const auto degree = static_cast<std::size_t>(l);
  return degree * (degree + 1) / 2 + static_cast<std::size_t>(m);
}

/// Lagrange's weights on the nodes of an axis nearest a value.
struct Stencil {
  static constexpr std::size_t widest = 8;  // more gain nothing over the noise of the cut

  Stencil(const Axis& axis, double value) : size(std::min(widest, axis.nodes().size())) {
    const auto start = [&](std::size_t width) {
      const std::size_t after = axis.interval(value) + 1;
      return std::min(after - std::min(after, width / 2), axis.nodes().size() - width);
    };
    first = start(size);
    std::array<double, widest> points{};
    for (std::size_t i = 0; i < size; ++i) points[i] = axis.x(axis.nodes()[first + i]);
    chebyshev::local_basis(std::span(points).first(size), axis.x(value), weights);
    const std::size_t fewer = std::max<std::size_t>(size, 4) - 2;
    const std::size_t skipped = start(fewer) - first;
    chebyshev::local_basis(std::span(points).subspan(skipped, fewer), axis.x(value),
                           std::span(rough_weights).subspan(skipped));
  }

  std::size_t size;
  std::size_t first = 0;
  std::array<double, widest> weights{};
  std::array<double, widest> rough_weights{};  ///< with two nodes less, to judge the error by
};

/// sums += weight terms, and the same for the changes. The bands are too short for a loop that the
/// compiler unrolls.
void add_weighted(std::span<const std::complex<float>> terms, double weight,
                  std::complex<double>* sums, double change, std::complex<double>* changes) {
  const auto add = [&]<std::size_t count>(std::size_t first) {
    std::array<double, 2 * count> wide{};
    for (std::size_t i = 0; i < 2 * count; ++i)
      wide[i] = reinterpret_cast<const float*>(&terms[first])[i];
    for (std::size_t i = 0; i < 2 * count; ++i)
      reinterpret_cast<double*>(sums + first)[i] += weight * wide[i];
    for (std::size_t i = 0; i < 2 * count; ++i)
      reinterpret_cast<double*>(changes + first)[i] += change * wide[i];
  };
  std::size_t done = 0;
  for (; done + 2 <= terms.size(); done += 2) add.operator()<2>(done);
  if (done < terms.size()) add.operator()<1>(done);
}

/// Without the coefficients at either end that are below the floor.
BandView trimmed(BandView series, double floor) {
  const auto is_weak = [floor](std::complex<double> value) {
    return std::norm(value) <= floor * floor;
  };
  auto& [band, values] = series;
  for (; !values.empty() && is_weak(values.front()); ++band.first) values = values.subspan(1);
  for (; !values.empty() && is_weak(values.back()); --band.last) {
    values = values.first(values.size() - 1);
  }
  return series;
}

}  // namespace

AmplitudeSurfaces::AmplitudeSurfaces(const GridNodes& nodes)
    : nodes_(nodes), gap_(nodes.layout.gap_axis()), e_(nodes.layout.e_axis()) {
  std::vector<std::complex<double>> coefficients;
  for (const TableRow& row : nodes.rows) {
    const std::vector<BandView> all = views_of(row.strain, coefficients);
    floors_.push_back(unseen * strain_cut(nodes.header.settings.tolerance) * norm_of(coefficients));
    if (!(floors_.back() > 0 && std::isfinite(floors_.back()))) {
      throw FileError(fmt::format("{} is damaged: the orbit p = {}, e = {} has no amplitudes",
                                  nodes.name, row.result.orbit.p, row.result.orbit.e));
    }
    const SpectrumMaker maker(row.result.orbit, floors_.back());
    for (const BandView& series : all) {
      const std::size_t index = multipole_index(series.band.l, series.band.m);
      multipoles_.resize(std::max(multipoles_.size(), index + 1));
      multipoles_[index].in_j.include(series.band);
      multipoles_[index].in_n.include(maker.reach(series));
    }
  }
  for (Multipole& multipole : multipoles_) {
    StrainBand& band = multipole.in_n;
    if (band.m == 0) band = {band.l, 0, 1, std::max(band.last, 0)};
    multipole.first_coefficient = coefficients_;
    multipole.first_mode = modes_.size();
    coefficients_ += multipole.in_j.size();
    for (int n = band.first; n <= band.last; ++n) modes_.push_back({band.l, band.m, n});
  }
}

AmplitudeSurfaces::Spectra AmplitudeSurfaces::spectra(const Orbit& orbit,
                                                      const std::vector<char>& chosen) const {
  const Stencil along_gap(gap_, gap_of(orbit));
  const Stencil along_e(e_, orbit.e);
  std::vector<std::complex<double>> sums(coefficients_);
  std::vector<std::complex<double>> changes(coefficients_);
  const auto add_node = [&](const TableRow& row, double weight, double rough_weight) {
    const double scale = row.result.orbit.p / orbit.p;  // the strain falls as 1 / p
    const std::complex<float>* terms = row.strain.coefficients.data();
    for (const StrainBand& band : row.strain.bands) {
      if (const std::size_t index = multipole_index(band.l, band.m); chosen[index] != 0) {
        const Multipole& whole = multipoles_[index];
        const std::size_t start = whole.first_coefficient + (band.first - whole.in_j.first);
        add_weighted({terms, band.size()}, scale * weight, &sums[start],
                     scale * (weight - rough_weight), &changes[start]);
      }
      terms += band.size();
    }
  };
  const std::size_t stride = gap_.nodes().size();
  vectorised_short([&] {
    for (std::size_t j = 0; j < along_e.size; ++j) {
      for (std::size_t i = 0; i < along_gap.size; ++i) {
        add_node(nodes_.rows[along_gap.first + i + stride * (along_e.first + j)],
                 along_gap.weights[i] * along_e.weights[j],
                 along_gap.rough_weights[i] * along_e.rough_weights[j]);
      }
    }
  });

  Spectra found;
  double floor = 0;
  for (const std::size_t node : nodes_.grid.corners(orbit)) {
    floor = std::max(floor, floors_[node]);
    found.error = std::max(found.error, nodes_.rows[node].strain.error);
    found.strain_error = std::max(found.strain_error, nodes_.rows[node].strain.strain_error);
  }
  std::vector<BandView> all;
  for (const Multipole& multipole : multipoles_) {
    const StrainBand& band = multipole.in_j;
    const BandView series =
        trimmed({band, std::span(sums).subspan(multipole.first_coefficient, band.size())}, floor);
    if (!series.coefficients.empty()) all.push_back(series);
  }
  const SpectrumMaker maker(orbit, floor);
  found.bands = maker.spectra(all);
  found.error += maker.norm_ratio() * norm_of(changes);
  for (const std::complex<double>& change : changes) {
    if (change != 0.0) found.strain_error += std::sqrt(std::norm(change));
  }
  for (const StrainSpectrum& spectrum : found.bands) found.strain_error += spectrum.left_out;
  return found;
}

InterpolatedAmplitudes AmplitudeSurfaces::at(const Orbit& orbit) const {
  const auto [bands, error, strain_error] =
      spectra(orbit, std::vector<char>(multipoles_.size(), 1));
  InterpolatedAmplitudes found{std::vector<std::complex<double>>(modes_.size()), error,
                               strain_error};
  for (const StrainSpectrum& spectrum : bands) {
    const StrainBand& band = spectrum.band;
    const Multipole& whole = multipoles_[multipole_index(band.l, band.m)];
    const int last = std::min(band.last, whole.in_n.last);
    for (int n = std::max(band.first, whole.in_n.first); n <= last; ++n) {
      found.values[whole.first_mode + (n - whole.in_n.first)] = spectrum.amplitudes[n - band.first];
    }
  }
  return found;
}

InterpolatedAmplitudes AmplitudeSurfaces::at(const Orbit& orbit,
                                             std::span<const ModeIndex> wanted) const {
  std::vector<char> chosen(multipoles_.size());
  for (const auto [l, m, n] : wanted) {
    if (l < 2 || m < 0 || m > l || (m == 0 && n <= 0)) {
      throw InputError(fmt::format(
          "a table has no mode (l, m, n) = ({}, {}, {}): it needs l >= 2 and 0 <= m <= l, and "
          "n > 0 if m = 0; A(l, -m, -n) is (-1)^l conj(A_lmn)",
          l, m, n));
    }
    if (const std::size_t index = multipole_index(l, m); index < chosen.size()) chosen[index] = 1;
  }
  const auto [bands, error, strain_error] = spectra(orbit, chosen);
  std::vector<const StrainSpectrum*> by_index(multipoles_.size());
  for (const StrainSpectrum& one : bands) by_index[multipole_index(one.band.l, one.band.m)] = &one;

  InterpolatedAmplitudes found{std::vector<std::complex<double>>(wanted.size()), error,
                               strain_error};
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const auto [l, m, n] = wanted[i];
    const std::size_t index = multipole_index(l, m);
    const StrainSpectrum* const one = index < by_index.size() ? by_index[index] : nullptr;
    if (one != nullptr && n >= one->band.first && n <= one->band.last) {
      found.values[i] = one->amplitudes[n - one->band.first];
    }
  }
  return found;
}

}  // namespace apsis
