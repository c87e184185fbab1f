// The products over one panel outside the tube, averaged over time. On hyperboloidal slices the
// retarded field and its source are smooth. So is the retarded half of psi, while the advanced half
// is smooth times exp(-2 i omega K), and is integrated harmonic by harmonic.

#include <algorithm>
#include <cmath>
#include <map>

#include "second_order/products.hpp"
#include "second_order/spectrum.hpp"
#include "support/fft.hpp"

namespace apsis::second_order {
namespace {

using Series = std::vector<std::complex<double>>;

std::size_t wrapped(int k, std::size_t size) {
  const int count = static_cast<int>(size);
  return (k % count + count) % count;
}

/// The harmonics in q_r of V(h, h, .) on one sphere.
class SourceSpectrum {
 public:
  SourceSpectrum(const Layout& layout, std::size_t size, SphereProducts& sphere)
      : layout_(layout),
        size_(size),
        sphere_(sphere),
        field_(mode_count(layout.resolution.outside_l)),
        in_time_(field_.size(), std::vector<ModeJet>(size / lane_count)),
        source_(mode_count(layout.resolution.test_l) * amplitude_count, Series(size)) {}

  void compute(const Frame& frame, std::span<const Spectrum> spectra, int last_l) {
    const std::size_t count = mode_count(last_l);
    for (std::size_t n = 0; n < count; ++n) sum_harmonics(spectra[n], in_time_[n]);
    SphereSource source;
    for (std::size_t first = 0; first < size_; first += lane_count) {
      for (std::size_t n = 0; n < count; ++n) {
        frame.project(spectra[n].multipole, in_time_[n][first / lane_count], field_[n]);
      }
      sphere_.multiply(field_, std::array{Degrees{0, last_l}}, last_l, layout_.resolution.test_l,
                       std::span(&source, 1));
      for (std::size_t n = 0; n < source_.size(); ++n) {
        store_lanes(source[n / amplitude_count][n % amplitude_count], &source_[n][first]);
      }
    }
    for (Series& series : source_) fft_forward(series);
  }

  /// What pairs with the harmonics from k on of one (l, m).
  void load(std::size_t mode, int k, FrameAmplitudes& amplitudes) const {
    for (int n = 0; n < lane_count; ++n) {
      const std::size_t place = wrapped(k + n, size_);
      for (int i = 0; i < amplitude_count; ++i) {
        set_lane(amplitudes[i], n,
                 source_[mode * amplitude_count + i][place] / static_cast<double>(size_));
      }
    }
  }

 private:
  void sum_harmonics(const Spectrum& spectrum, std::vector<ModeJet>& jets) const {
    const Parity parity = spectrum.multipole.parity();
    std::array<Series, 3> series;
    for (int slot = 0; slot < slot_count(parity); ++slot) {
      for (Series& one : series) one.assign(size_, 0.0);
      for (int k = spectrum.first_k; k <= spectrum.last_k(); ++k) {
        const auto& [value, slope] = spectrum.modes[k - spectrum.first_k];
        const int i = first_field(parity) + slot;
        const double omega = layout_.trajectory().frequency(spectrum.multipole.m, k);
        series[0][wrapped(k, size_)] += value[i];
        series[1][wrapped(k, size_)] += slope[i];
        series[2][wrapped(k, size_)] += std::complex(0.0, -omega) * value[i];
      }
      for (Series& one : series) fft_forward(one);
      for (std::size_t group = 0; group < jets.size(); ++group) {
        jets[group].value[slot] = load_lanes(&series[0][group * lane_count]);
        jets[group].dr[slot] = load_lanes(&series[1][group * lane_count]);
        jets[group].dt[slot] = load_lanes(&series[2][group * lane_count]);
      }
    }
  }

  const Layout& layout_;
  std::size_t size_;
  SphereProducts& sphere_;
  std::vector<FrameMode> field_;
  std::vector<std::vector<ModeJet>> in_time_;  ///< by [mode][eight times]
  std::vector<Series> source_;                 ///< by [mode, amplitude][harmonic]
};

/// The parts of one integral by which its error is judged.
struct Integral {
  explicit Integral(std::size_t nodes) : smooth(nodes) {}

  double value = 0;
  double top = 0;              ///< from the two highest polynomials of Filon's rule
  double rim = 0;              ///< from the outermost harmonics
  std::vector<double> smooth;  ///< the terms, with the oscillating factor at its mean

  [[nodiscard]] Estimate estimate(const GaussRule& rule) const {
    return {value, std::abs(top) + std::abs(rim) + rule.error(smooth)};
  }
};

class OutsideProducts {
 public:
  OutsideProducts(const Layout& layout, std::size_t panel, std::span<const Section> modes)
      : layout_(layout),
        resolution_(layout.resolution),
        panel_(layout.outside[panel]),
        bulk_(resolution_.test_l + 1, {Integral(panel_.size()), Integral(panel_.size())}),
        actions_(bulk_[0]),
        products_(resolution_) {
    for (int l = 0; l <= resolution_.outside_l; ++l) {
      for (int m = 0; m <= l; ++m) {
        spectra_.push_back(unpack_spectra(modes[mode_index(l, m)], {l, m}, panel_.size()));
      }
    }
  }

  Products integrate(SphereProducts& sphere, const Poll& poll) {
    SourceSpectrum source(layout_, sample_count(), sphere);
    for (node_ = 0; node_ < panel_.size(); ++node_) {
      if (poll) poll();
      const double r = panel_.radii()[node_];
      const Frame frame(r);
      std::vector<Spectrum> field;
      for (const PanelSpectra& spectra : spectra_) {
        fade_gauge(layout_, layout_.field_window, r, field.emplace_back(spectra[node_]));
      }
      source.compute(frame, field, resolution_.outside_l);
      for (std::size_t n = 0; n < field.size(); ++n) {
        Spectrum& test = spectra_[n][node_];
        fade_gauge(layout_, layout_.test_window, r, test);
        for (int k = test.first_k; k <= test.last_k(); k += lane_count) {
          add_harmonics(frame, source, field[n], test, k);
        }
      }
    }
    for (const Angle angle : angles) {
      products_.actions[0][angle] = actions_[angle].estimate(panel_.rule());
      for (std::size_t l = 0; l < bulk_.size(); ++l) {
        products_.tests[l][angle].bulk = bulk_[l][angle].estimate(panel_.rule());
      }
    }
    return std::move(products_);
  }

 private:
  /// The rule in time errs where three harmonics add up to its size. Spectra fall exponentially, so
  /// with the widest band and a half that is far below what the bands leave out.
  [[nodiscard]] std::size_t sample_count() const {
    std::size_t widest = 0;
    for (const PanelSpectra& spectra : spectra_) {
      const auto [l, m] = spectra[0].multipole;
      if (l <= resolution_.test_l) widest = std::max(widest, spectra[0].modes.size());
    }
    return static_cast<std::size_t>(lane_count) *
           fft_size(static_cast<int>((3 * widest / 2 + lane_count) / lane_count));
  }

  const Panel::Oscillation& oscillation(int m, int k) {
    const auto [place, added] = oscillations_.try_emplace({m, k});
    if (added) place->second = panel_.oscillation(layout_.trajectory().frequency(m, k));
    return place->second;
  }

  /// Adds the real part of retarded + exp(-2 i omega K) advanced at the present node.
  void add(Integral& integral, const Panel::Oscillation& rule, std::complex<double> retarded,
           std::complex<double> advanced, bool at_rim) const {
    const double weight = panel_.weights()[node_];
    const double term = weight * (retarded + rule.whole[node_] * advanced).real();
    integral.value += term;
    integral.top += weight * (rule.top[node_] * advanced).real();
    integral.smooth[node_] += weight * (retarded + rule.mean * advanced).real();
    if (at_rim) integral.rim += term;
  }

  // psi_A has the modes -i x (retarded - advanced) / 2, with x = m or k. Its retarded half adds
  // a total derivative to Q'(h, psi), unless the two fields are faded differently.
  void add_harmonics(const Frame& frame, const SourceSpectrum& source, const Spectrum& field,
                     const Spectrum& test, int first_k) {
    const Multipole& multipole = field.multipole;
    const auto [l, m] = multipole;
    const Trajectory& trajectory = layout_.trajectory();
    ModeJet jet;
    BySide<FrameMode> h;  // retarded and advanced
    const auto project = [&](const Spectrum& spectrum, BySide<FrameMode>& both) {
      spectrum.load(trajectory, first_k, jet);
      frame.project(multipole, jet, both[0]);
      reverse(multipole.parity(), jet);
      frame.project(multipole, jet, both[1]);
    };
    project(field, h);
    ByAngle<Complex<Lanes>> action;
    frame.frequency_derivative(trajectory.constants(), m, h[1], h[0], action);

    std::array<ByAngle<Complex<Lanes>>, 2> response{{{}, action}};
    std::array<Complex<Lanes>, 2> paired{};
    if (l <= resolution_.test_l) {
      BySide<FrameMode> faded;
      if (l < 2) {
        project(test, faded);
        for (const int n : {0, 1}) {
          frame.frequency_derivative(trajectory.constants(), m, faded[n], h[0], response[n]);
        }
      }
      FrameAmplitudes amplitudes;
      source.load(mode_index(l, m), first_k, amplitudes);
      // Summed over l the retarded half is V(h, h, dh), whose mean is zero at each radius. On the
      // horizon the static dipole gives single l a pole, so that panel goes without it.
      for (int n = panel_.from() == 2 ? 1 : 0; n < 2; ++n) {
        contract(amplitudes, (l < 2 ? faded : h)[n].jet, paired[n]);
      }
    }

    for (int n = 0; n < lane_count && first_k + n <= field.last_k(); ++n) {
      const int k = first_k + n;
      if (m == 0 && k == 0) continue;
      const Panel::Oscillation& rule = oscillation(m, k);
      const bool at_rim =
          field.modes.size() > 2 && (k == field.last_k() || (k == field.first_k && m > 0));
      const double pair = m == 0 ? 0.5 : 2;  // for m = 0 both factors are doubled already
      for (const Angle angle : angles) {
        add(actions_[angle], rule, 0, pair / 2 * complex_lane(action[angle], n), at_rim);
        if (l > resolution_.test_l) continue;
        const std::complex<double> factor(0, -0.5 * (angle == azimuthal ? m : k));
        add(bulk_[l][angle], rule, factor * complex_lane(paired[0], n),
            -factor * complex_lane(paired[1], n), at_rim);
        for (const Angle shifted : angles) {
          const std::complex<double> difference =
              complex_lane(response[0][shifted], n) -
              rule.whole[node_] * complex_lane(response[1][shifted], n);
          products_.tests[l][angle].response[shifted] +=
              pair * panel_.weights()[node_] * (factor * difference).real();
        }
      }
    }
  }

  const Layout& layout_;
  const Resolution& resolution_;
  const Panel& panel_;
  std::vector<PanelSpectra> spectra_;  ///< by mode_index
  std::map<std::pair<int, int>, Panel::Oscillation> oscillations_;
  std::size_t node_ = 0;
  std::vector<ByAngle<Integral>> bulk_;  ///< by the l of psi
  ByAngle<Integral> actions_;
  Products products_;
};

}  // namespace

Products outside_products(const Layout& layout, std::size_t panel, std::span<const Section> modes,
                          SphereProducts& sphere, const Poll& poll) {
  return OutsideProducts(layout, panel, modes).integrate(sphere, poll);
}

}  // namespace apsis::second_order
