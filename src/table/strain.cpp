#include "table/strain.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numbers>
#include <utility>

#include "orbit/radius.hpp"
#include "support/fft.hpp"
#include "support/lanes.hpp"

namespace apsis {
namespace {

using Complex128 = std::complex<double>;

/// exp(i angle) at some neighbouring points.
struct Phases {
  Lanes cosine = 1.0;
  Lanes sine = 0.0;

  void set(int lane, double angle) {
    cosine[lane] = std::cos(angle);
    sine[lane] = std::sin(angle);
  }
};

/// Fills in the powers of the second entry, which follow it.
void fill_powers(std::span<Phases> powers) {
  for (std::size_t n = 2; n < powers.size(); ++n) {
    const Phases& last = powers[n - 1];
    powers[n].cosine = last.cosine * powers[1].cosine - last.sine * powers[1].sine;
    powers[n].sine = last.sine * powers[1].cosine + last.cosine * powers[1].sine;
  }
}

/// Takes exp(i m twist) sum_j c_j exp(-i j angle) to its series in exp(-i n x), where the angle
/// less x, and the twist, are odd periodic functions of x. By that symmetry, half the points serve.
class AngleChange {
 public:
  /// `at` gives the angle and the twist, for x rising from 0 to pi. `all` are the series to come.
  template <class Function>
  AngleChange(int points, std::span<const BandView> all, Function at)
      : blocks_(points / 2 / lane_count + 1), result_(points) {
    for (const BandView& series : all) {
      harmonics_ = std::max(harmonics_, extent(series.band));
      twists_ = std::max(twists_, static_cast<std::size_t>(series.band.m) + 1);
    }
    of_angle_.resize(blocks_ * harmonics_);
    of_twist_.resize(blocks_ * twists_);
    for (int k = 0; 2 * k <= points; ++k) {
      const auto [angle, twist] = at(2 * std::numbers::pi * k / points);
      of_angle_[k / lane_count * harmonics_ + 1].set(k % lane_count, angle);
      of_twist_[k / lane_count * twists_ + 1].set(k % lane_count, twist);
    }
    vectorised_short([&] {
      for (std::size_t block = 0; block < blocks_; ++block) {
        fill_powers(std::span(of_angle_).subspan(block * harmonics_, harmonics_));
        fill_powers(std::span(of_twist_).subspan(block * twists_, twists_));
      }
    });
  }

  void transform(const BandView& series) {
    const StrainBand& band = series.band;
    terms_.assign(extent(band), {});
    for (int j = band.first; j <= band.last; ++j) {
      const Complex128 value = series.coefficients[j - band.first];
      terms_[std::abs(j)].even += value;
      terms_[std::abs(j)].odd += Complex128(0, j < 0 ? 1 : -1) * value;
    }
    vectorised_short([&] {
      for (std::size_t block = 0; block < blocks_; ++block) sum_block(block, band.m);
    });
    fft_backward(result_);
  }

  /// The harmonics `first` to `last` of the latest transform.
  [[nodiscard]] std::vector<Complex128> harmonics(const StrainBand& band) const {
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
  /// Of cos(j angle) and of sin(j angle).
  struct Term {
    Complex128 even;
    Complex128 odd;
  };

  /// One more than the largest |j|.
  static std::size_t extent(const StrainBand& band) {
    return static_cast<std::size_t>(std::max(-band.first, band.last)) + 1;
  }

  void sum_block(std::size_t block, int m) {
    Lanes even_real = 0.0;
    Lanes even_imag = 0.0;
    Lanes odd_real = 0.0;
    Lanes odd_imag = 0.0;
    const Phases* phases = &of_angle_[block * harmonics_];
    for (const Term& term : terms_) {
      even_real += phases->cosine * term.even.real();
      even_imag += phases->cosine * term.even.imag();
      odd_real += phases->sine * term.odd.real();
      odd_imag += phases->sine * term.odd.imag();
      ++phases;
    }
    const auto& [cosine, sine] = of_twist_[block * twists_ + m];
    const Lanes same_real = even_real * cosine - odd_imag * sine;
    const Lanes same_imag = even_imag * cosine + odd_real * sine;
    const Lanes opposite_real = odd_real * cosine - even_imag * sine;
    const Lanes opposite_imag = odd_imag * cosine + even_real * sine;
    const std::size_t size = result_.size();
    std::size_t k = block * lane_count;
    for (int i = 0; i < lane_count && 2 * k <= size; ++i, ++k) {
      const Complex128 same(same_real[i], same_imag[i]);
      const Complex128 opposite(opposite_real[i], opposite_imag[i]);
      result_[k > 0 ? size - k : 0] = same - opposite;
      result_[k] = same + opposite;
    }
  }

  std::size_t blocks_;
  std::size_t harmonics_ = 2;
  std::size_t twists_ = 2;
  std::vector<Phases> of_angle_;  ///< by block of points, then j
  std::vector<Phases> of_twist_;  ///< by block of points, then m
  std::vector<Term> terms_;
  std::vector<Complex128> result_;
};

/// Gives chi and -dphi at evenly rising phases q_r. Each is guessed from the last three, and so
/// costs a third of Trajectory::at_phase.
class PhaseWalk {
 public:
  explicit PhaseWalk(const Trajectory& orbit) : orbit_(orbit) {}

  std::pair<double, double> operator()(double q) {
    const double guess = 3 * (recent_[0] - recent_[1]) + recent_[2];
    Particle particle = orbit_.at_chi(guess);
    particle = orbit_.at_chi(guess + (q - particle.q) / orbit_.dq_dchi(guess));
    if (std::abs(q - particle.q) > 1e-6) particle = orbit_.at_phase(q);
    // A last step of Newton's, whose square is negligible.
    const OrbitConstants& geodesic = orbit_.constants();
    const double lag = q - particle.q;
    recent_ = {particle.chi + lag / orbit_.dq_dchi(particle.chi), recent_[0], recent_[1]};
    return {recent_[0],
            -particle.dphi - lag * (orbit_.dphi_dt(particle) - geodesic.azimuthal_frequency) /
                                 geodesic.radial_frequency};
  }

 private:
  const Trajectory& orbit_;
  std::array<double, 3> recent_{};
};

double weakest_seen(const FluxResult& result) {
  double power = 0;
  for (const ModeAmplitude& mode : result.amplitudes) power += std::norm(strain_amplitude(mode));
  return unseen * strain_cut(result.settings.tolerance) * std::sqrt(power);
}

/// By (l, m), and with the partners of m = 0.
std::vector<StrainSpectrum> spectra_of(const FluxResult& result) {
  const double weakest = weakest_seen(result);
  std::map<std::pair<int, int>, std::map<int, Complex128>> sorted;
  for (const ModeAmplitude& mode : result.amplitudes) {
    const Complex128 amplitude = strain_amplitude(mode);
    if (!(std::abs(amplitude) > weakest) || (mode.m == 0 && mode.k == 0)) continue;
    auto& harmonics = sorted[{mode.l, mode.m}];
    harmonics[mode.k] = amplitude;
    if (mode.m == 0) harmonics[-mode.k] = std::conj(mode.l % 2 == 0 ? amplitude : -amplitude);
  }
  std::vector<StrainSpectrum> spectra;
  for (const auto& [multipole, harmonics] : sorted) {
    const StrainBand band{multipole.first, multipole.second, harmonics.begin()->first,
                          harmonics.rbegin()->first};
    spectra.push_back({band, std::vector<Complex128>(band.size())});
    for (const auto& [n, value] : harmonics) spectra.back().amplitudes[n - band.first] = value;
  }
  return spectra;
}

const Complex128& strongest_of(std::span<const Complex128> values) {
  return *std::ranges::max_element(values, {}, [](Complex128 value) { return std::norm(value); });
}

/// On this many points in chi.
Strain strain_in_chi(const Trajectory& orbit, const std::vector<StrainSpectrum>& spectra,
                     double cut, int points) {
  std::vector<BandView> all;
  for (const StrainSpectrum& spectrum : spectra)
    all.push_back({spectrum.band, spectrum.amplitudes});
  AngleChange to_chi(points, all, [&](double chi) {
    const Particle particle = orbit.at_chi(chi);
    return std::pair(particle.q, particle.dphi);
  });
  Strain strain;
  double lost_power = 0;
  for (const BandView& spectrum : all) {
    to_chi.transform(spectrum);
    const StrainBand whole{spectrum.band.l, spectrum.band.m, -points / 2, points / 2 - 1};
    std::vector<Complex128> series = to_chi.harmonics(whole);
    const auto is_kept = [cut](Complex128 value) { return std::abs(value) > cut; };
    const auto begin = std::ranges::find_if(series, is_kept);
    const auto end = std::find_if(series.rbegin(), std::reverse_iterator(begin), is_kept).base();
    for (Complex128& value : std::span(begin, end)) {
      strain.coefficients.emplace_back(std::exchange(value, 0));
    }
    lost_power += std::pow(norm_of(series), 2);
    fft_forward(series);  // what is left out, around the orbit
    strain.strain_error += std::abs(strongest_of(series));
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

void StrainBand::include(const StrainBand& other) {
  const bool empty = last < first;
  *this = {other.l, other.m, empty ? other.first : std::min(first, other.first),
           empty ? other.last : std::max(last, other.last)};
}

bool Strain::is_consistent() const {
  std::size_t total = 0;
  for (const StrainBand& band : bands) {
    if (band.l < 2 || band.l > highest_l || band.m < 0 || band.m > band.l ||
        band.first < -highest_harmonic || band.last > highest_harmonic || band.last < band.first) {
      return false;
    }
    total += band.size();
  }
  return total == coefficients.size();
}

// A run leaves out amplitudes of about a tenth of the root of its tolerance, as they are of higher
// frequency than those that carry the flux. What the cut drops adds up, over a hundred (l, m), to
// about 500 times the cut. Single precision ends at the lower limit.
double strain_cut(double flux_tolerance) {
  return std::max(1e-8, 0.002 * std::sqrt(flux_tolerance));
}

void keep_strain_modes(FluxResult& result) {
  const double weakest = weakest_seen(result);
  std::erase_if(result.amplitudes, [weakest](const ModeAmplitude& mode) {
    return !(std::abs(strain_amplitude(mode)) > weakest);
  });
}

Strain strain_of(const FluxResult& result) {
  const std::vector<StrainSpectrum> spectra = spectra_of(result);
  if (spectra.empty()) return {};
  const Trajectory orbit(result.orbit);
  const double cut = weakest_seen(result) / unseen;
  Strain strain;
  for (int points = 64; points <= 2 * Strain::highest_harmonic; points *= 2) {
    strain = strain_in_chi(orbit, spectra, cut, points);
    const auto is_resolved = [points](const StrainBand& band) {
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
    const Particle at{.chi = chi, .r = radius_at(orbit, chi)};
    rates_[i] = {
        1 / trajectory_.dq_dchi(chi),
        (trajectory_.dphi_dt(at) - geodesic.azimuthal_frequency) / geodesic.radial_frequency};
  }
}

// A term in j sweeps over the n that equal the rate of its phase, and has tails beyond them.
StrainBand SpectrumMaker::reach(const BandView& series) const {
  const StrainBand& band = series.band;
  const int peak = band.first + static_cast<int>(&strongest_of(series.coefficients) -
                                                 series.coefficients.data());
  double lowest = std::numeric_limits<double>::infinity();
  double highest = -lowest;
  for (const int j : {band.first, peak, band.last}) {
    const double height = std::sqrt(std::norm(series.coefficients[j - band.first])) / floor_;
    const double tail = std::log(std::max(height, 1.0)) / decay_;
    for (const Rates& rate : rates_) {
      const double n = band.m * rate.dphi + j * rate.chi;
      lowest = std::min(lowest, n - tail);
      highest = std::max(highest, n + tail);
    }
  }
  return {band.l, band.m, static_cast<int>(std::lround(lowest)),
          static_cast<int>(std::lround(highest))};
}

std::vector<StrainSpectrum> SpectrumMaker::spectra(std::span<const BandView> all) const {
  std::vector<StrainSpectrum> found;
  std::size_t widest = 0;
  for (const BandView& series : all) {
    found.push_back({reach(series), {}});
    widest = std::max(widest, found.back().band.size());
  }
  AngleChange to_phase(fft_size(static_cast<int>(widest) + 4), all, PhaseWalk(trajectory_));
  for (std::size_t i = 0; i < all.size(); ++i) {
    to_phase.transform(all[i]);
    StrainSpectrum& spectrum = found[i];
    const StrainBand& band = spectrum.band;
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
  for (const StrainBand& band : strain.bands) {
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
