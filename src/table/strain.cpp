#include "table/strain.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "support/fft.hpp"
#include "support/lanes.hpp"

namespace apsis {
namespace {

using Complex128 = std::complex<double>;

/// Complex numbers at the points of a circle, laid out for the vector unit.
struct Ring {
  explicit Ring(std::size_t size, double value = 0) : real(size, value), imag(size) {}

  void set_phase(std::size_t k, double angle) {
    real[k] = std::cos(angle);
    imag[k] = std::sin(angle);
  }

  /// x <- x factor + term, or with the conjugate factor if the sign is -1.
  void multiply_add(const Ring& factor, double sign, Complex128 term) {
    double* const re = real.data();
    double* const im = imag.data();
    const double* const cosine = factor.real.data();
    const double* const sine = factor.imag.data();
    const std::size_t size = real.size();
    APSIS_NO_OVERLAP
    for (std::size_t k = 0; k < size; ++k) {
      const double x = re[k];
      const double y = im[k];
      const double s = sign * sine[k];
      re[k] = x * cosine[k] - y * s + term.real();
      im[k] = y * cosine[k] + x * s + term.imag();
    }
  }

  std::vector<double> real;
  std::vector<double> imag;
};

/// Takes exp(i m twist) sum_j c_j exp(-i j angle) to its series in exp(-i n x), where the angle
/// less x, and the twist, are odd periodic functions of x.
class AngleChange {
 public:
  /// `at` gives the angle and the twist, for 0 <= x <= pi.
  template <class Function>
  AngleChange(int points, Function at) : step_(points), rising_(points), falling_(points) {
    const auto size = static_cast<std::size_t>(points);
    twists_.emplace_back(size, 1.0);
    Ring& twist = twists_.emplace_back(size);
    for (std::size_t k = 0; 2 * k <= size; ++k) {
      const auto [angle, phase] = at(2 * std::numbers::pi * static_cast<double>(k) / points);
      step_.set_phase(k, -angle);
      twist.set_phase(k, phase);
      if (k == 0) continue;
      for (Ring* ring : {&step_, &twist}) {
        ring->real[size - k] = ring->real[k];
        ring->imag[size - k] = -ring->imag[k];
      }
    }
  }

  void transform(const BandView& series) {
    const Band& band = series.band;
    const auto m = static_cast<std::size_t>(band.m);
    while (twists_.size() <= m) {
      twists_.push_back(twists_.back());
      twists_.back().multiply_add(twists_[1], 1, 0);
    }
    const auto term = [&](int j) {
      return j < band.first || j > band.last ? Complex128() : series.coefficients[j - band.first];
    };
    const std::size_t size = step_.real.size();
    result_.resize(size);
    for (Ring* sum : {&rising_, &falling_}) {
      std::ranges::fill(sum->real, 0);
      std::ranges::fill(sum->imag, 0);
    }
    vectorised_short([&] {  // Horner's rule, inwards from either end
      for (int j = band.last; j >= 0; --j) rising_.multiply_add(step_, 1, term(j));
      for (int j = band.first; j <= 0; ++j) falling_.multiply_add(step_, -1, j < 0 ? term(j) : 0);
      const Ring& twist = twists_[m];
      for (std::size_t k = 0; k < size; ++k) {
        const double x = rising_.real[k] + falling_.real[k];
        const double y = rising_.imag[k] + falling_.imag[k];
        result_[k] = {x * twist.real[k] - y * twist.imag[k], y * twist.real[k] + x * twist.imag[k]};
      }
    });
    fft_backward(result_);
  }

  /// The harmonics `first` to `last` of the latest transform.
  [[nodiscard]] std::vector<Complex128> harmonics(const Band& band) const {
    const auto size = static_cast<int>(result_.size());
    const double scale = 1.0 / size;
    std::vector<Complex128> values(band.size());
    int k = (band.first % size + size) % size;
    for (Complex128& value : values) {
      value = scale * result_[k];
      if (++k == size) k = 0;
    }
    return values;
  }

 private:
  Ring step_;
  std::vector<Ring> twists_;  ///< by m
  Ring rising_;
  Ring falling_;
  std::vector<Complex128> result_;
};

/// A mode this much weaker than the cut is not looked at.
constexpr double unseen = 0.1;

double weakest_seen(const FluxResult& result) {
  double power = 0;
  for (const ModeAmplitude& mode : result.amplitudes) power += std::norm(strain_amplitude(mode));
  return unseen * strain_cut(result.settings.tolerance) * std::sqrt(power);
}

/// By (l, m), and with the partners of m = 0.
std::vector<Spectrum> spectra_of(const FluxResult& result) {
  const double weakest = weakest_seen(result);
  std::map<std::pair<int, int>, std::map<int, Complex128>> sorted;
  for (const ModeAmplitude& mode : result.amplitudes) {
    const Complex128 amplitude = strain_amplitude(mode);
    if (!(std::abs(amplitude) > weakest) || (mode.m == 0 && mode.k == 0)) continue;
    auto& harmonics = sorted[{mode.l, mode.m}];
    harmonics[mode.k] = amplitude;
    if (mode.m == 0) harmonics[-mode.k] = std::conj(mode.l % 2 == 0 ? amplitude : -amplitude);
  }
  std::vector<Spectrum> spectra;
  for (const auto& [multipole, harmonics] : sorted) {
    const Band band{multipole.first, multipole.second, harmonics.begin()->first,
                    harmonics.rbegin()->first};
    spectra.push_back({band, std::vector<Complex128>(band.size())});
    for (const auto& [n, value] : harmonics) spectra.back().amplitudes[n - band.first] = value;
  }
  return spectra;
}

/// On this many points in chi.
Strain strain_in_chi(const Trajectory& orbit, const std::vector<Spectrum>& spectra, double cut,
                     int points) {
  AngleChange to_chi(points, [&](double chi) {
    const Particle particle = orbit.at_chi(chi);
    return std::pair(particle.q, particle.dphi);
  });
  Strain strain;
  double lost_power = 0;
  for (const Spectrum& spectrum : spectra) {
    to_chi.transform({spectrum.band, spectrum.amplitudes});
    const Band whole{spectrum.band.l, spectrum.band.m, -points / 2, points / 2 - 1};
    const std::vector<Complex128> series = to_chi.harmonics(whole);
    const auto is_kept = [cut](Complex128 value) { return std::abs(value) > cut; };
    const auto begin = std::ranges::find_if(series, is_kept);
    const auto end = std::find_if(series.rbegin(), std::reverse_iterator(begin), is_kept).base();
    for (auto value = series.begin(); value != series.end(); ++value) {
      if (value >= begin && value < end) {
        strain.coefficients.emplace_back(*value);
      } else {
        lost_power += std::norm(*value);
        strain.strain_error += std::abs(*value);
      }
    }
    if (begin == end) continue;
    const int first = whole.first + static_cast<int>(begin - series.begin());
    strain.bands.push_back({whole.l, whole.m, first, first + static_cast<int>(end - begin) - 1});
  }
  strain.error = std::sqrt(lost_power);
  return strain;
}

}  // namespace

std::complex<double> strain_amplitude(const ModeAmplitude& mode) {
  if (mode.l < 2) return 0;
  const double l = mode.l;
  return (mode.infinity[6] + Complex128(0, 1) * mode.infinity[9]) /
         (2 * std::sqrt((l - 1) * l * (l + 1) * (l + 2)));
}

void Band::include(const Band& other) {
  const bool empty = last < first;
  *this = {other.l, other.m, empty ? other.first : std::min(first, other.first),
           empty ? other.last : std::max(last, other.last)};
}

bool Strain::is_consistent() const {
  std::size_t total = 0;
  for (const Band& band : bands) {
    if (band.l < 2 || band.l > highest_l || band.m < 0 || band.m > band.l ||
        band.first < -highest_harmonic || band.last > highest_harmonic || band.last < band.first) {
      return false;
    }
    total += band.size();
  }
  return total == coefficients.size();
}

// A run leaves out amplitudes of about a tenth of the root of its tolerance, as they are of higher
// frequency than those that carry the flux. Single precision ends at the lower limit.
double strain_cut(double flux_tolerance) {
  return std::max(3e-8, 0.01 * std::sqrt(flux_tolerance));
}

void keep_strain_modes(FluxResult& result) {
  const double weakest = weakest_seen(result);
  std::erase_if(result.amplitudes, [weakest](const ModeAmplitude& mode) {
    return !(std::abs(strain_amplitude(mode)) > weakest);
  });
}

Strain strain_of(const FluxResult& result) {
  const std::vector<Spectrum> spectra = spectra_of(result);
  if (spectra.empty()) return {};
  const Trajectory orbit(result.orbit);
  const double cut = weakest_seen(result) / unseen;
  Strain strain;
  for (int points = 64; points <= 2 * Strain::highest_harmonic; points *= 2) {
    strain = strain_in_chi(orbit, spectra, cut, points);
    const auto is_resolved = [points](const Band& band) {
      return std::max(-band.first, band.last) <= points / 4;
    };
    if (std::ranges::all_of(strain.bands, is_resolved)) break;
  }
  // The modes that the run left out are taken to have the same amplitude per flux as the others.
  const double missing = cut / strain_cut(result.settings.tolerance) *
                         std::sqrt(result.flux_error.energy_infinity / result.flux.energy_infinity);
  strain.error = strain.error * SpectrumMaker(result.orbit, cut).norm_ratio() + missing;
  strain.strain_error += missing;
  return strain;
}

// The nearest singularity in q_r is at r = infinity; Kepler's equation gives its distance.
SpectrumMaker::SpectrumMaker(const Orbit& orbit, double floor)
    : trajectory_(orbit),
      floor_(floor),
      decay_(std::acosh(1 / orbit.e) - std::sqrt(1 - orbit.e * orbit.e)) {
  const OrbitConstants& geodesic = trajectory_.constants();
  for (std::size_t i = 0; i < rates_.size(); ++i) {
    const double chi = std::numbers::pi * static_cast<double>(i) / (rates_.size() - 1);
    const Particle at{.chi = chi, .r = orbit.p / (1 + orbit.e * std::cos(chi))};
    rates_[i] = {
        1 / trajectory_.dq_dchi(chi),
        (trajectory_.dphi_dt(at) - geodesic.azimuthal_frequency) / geodesic.radial_frequency};
  }
}

// A term in j sweeps over the n that equal the rate of its phase, and has tails beyond them.
Band SpectrumMaker::reach(const BandView& series) const {
  const Band& band = series.band;
  const auto strongest = std::ranges::max_element(
      series.coefficients, {}, [](Complex128 value) { return std::norm(value); });
  const int peak = band.first + static_cast<int>(strongest - series.coefficients.begin());
  Band all;
  for (const int j : {band.first, peak, band.last}) {
    const double height = std::sqrt(std::norm(series.coefficients[j - band.first])) / floor_;
    const double tail = std::log(std::max(height, 1.0)) / decay_;
    for (const Rates& rate : rates_) {
      const double n = band.m * rate.dphi + j * rate.chi;
      all.include({band.l, band.m, static_cast<int>(std::lround(n - tail)),
                   static_cast<int>(std::lround(n + tail))});
    }
  }
  return all;
}

std::vector<Spectrum> SpectrumMaker::spectra(std::span<const BandView> all) const {
  std::vector<Spectrum> found;
  std::size_t widest = 0;
  for (const BandView& series : all) {
    found.push_back({reach(series), {}});
    widest = std::max(widest, found.back().band.size());
  }
  AngleChange to_phase(fft_size(static_cast<int>(widest) + 4), [&](double q) {
    const Particle particle = trajectory_.at_phase(q);
    return std::pair(particle.chi, -particle.dphi);
  });
  for (std::size_t i = 0; i < all.size(); ++i) {
    to_phase.transform(all[i]);
    Spectrum& spectrum = found[i];
    const Band& band = spectrum.band;
    spectrum.amplitudes = to_phase.harmonics(band);
    for (const int n : {band.first - 1, band.last + 1}) {
      spectrum.left_out -= std::abs(to_phase.harmonics({0, 0, n, n})[0]) / std::expm1(-decay_);
    }
  }
  return found;
}

double SpectrumMaker::norm_ratio() const {
  return 1 / std::sqrt(std::ranges::min(rates_, {}, &Rates::chi).chi);
}

std::vector<BandView> views_of(const Strain& strain, std::vector<Complex128>& coefficients) {
  coefficients.assign(strain.coefficients.begin(), strain.coefficients.end());
  std::vector<BandView> views;
  std::span<const Complex128> rest = coefficients;
  for (const Band& band : strain.bands) {
    views.push_back({band, rest.first(band.size())});
    rest = rest.subspan(band.size());
  }
  return views;
}

double norm_of(std::span<const Complex128> values) {
  double power = 0;
  for (const Complex128& value : values) power += std::norm(value);
  return std::sqrt(power);
}

}  // namespace apsis
