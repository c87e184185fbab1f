// The products over one panel outside the tube, averaged over time. On hyperboloidal slices the
// retarded field and its source are smooth. So is the retarded half of psi, while the advanced half
// is smooth times exp(-2 i omega K), and is integrated harmonic by harmonic.

#include <algorithm>
#include <cmath>

#include "second_order/panel_integral.hpp"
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

/// The ranges into which one factor is cut: all but the last l, and the last.
constexpr std::size_t range_count = 2;

/// The harmonics in q_r of V(h, h, .) on one sphere, by the range of one factor.
class SourceSpectrum {
 public:
  SourceSpectrum(const Layout& layout, std::size_t size, SphereProducts& sphere)
      : layout_(layout),
        size_(size),
        sphere_(sphere),
        field_(mode_count(layout.resolution.outside_l)),
        in_time_(field_.size(), std::vector<ModeJet>(size / lane_count)),
        source_(mode_count(layout.resolution.test_l) * amplitude_count * range_count,
                Series(size)) {}

  void compute(const Frame& frame, std::span<const Spectrum> spectra) {
    const int last_l = layout_.resolution.outside_l;
    const std::size_t count = field_.size();
    for (std::size_t n = 0; n < count; ++n) sum_harmonics(spectra[n], in_time_[n]);
    std::array<SphereSource, range_count> sources;
    for (std::size_t first = 0; first < size_; first += lane_count) {
      for (std::size_t n = 0; n < count; ++n) {
        frame.project(spectra[n].multipole, in_time_[n][first / lane_count], field_[n]);
      }
      sphere_.multiply(field_, std::array{Degrees{0, last_l - 1}, Degrees{last_l, last_l}}, last_l,
                       layout_.resolution.test_l, sources);
      auto series = source_.begin();
      for (std::size_t mode = 0; mode < sources[0].size(); ++mode) {
        for (const SphereSource& source : sources) {
          for (const Complex<Lanes>& z : source[mode]) store_lanes(z, &(*series++)[first]);
        }
      }
    }
    for (Series& series : source_) fft_forward(series);
  }

  /// What pairs with the harmonics from k on of one (l, m).
  void load(std::size_t mode, std::size_t range, int k, FrameAmplitudes& amplitudes) const {
    const std::size_t first = (mode * range_count + range) * amplitude_count;
    for (int n = 0; n < lane_count; ++n) {
      const std::size_t place = wrapped(k + n, size_);
      for (int i = 0; i < amplitude_count; ++i) {
        set_lane(amplitudes[i], n, source_[first + i][place] / static_cast<double>(size_));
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
  std::vector<Series> source_;                 ///< by [mode, range, amplitude][harmonic]
};

class OutsideProducts {
 public:
  OutsideProducts(const Layout& layout, std::size_t panel, std::span<const Section> modes)
      : layout_(layout),
        resolution_(layout.resolution),
        index_(panel),
        panel_(layout.outside[panel]),
        bulk_(resolution_.test_l + 1, {PanelIntegral(panel_), PanelIntegral(panel_)}),
        top_(bulk_),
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
      source.compute(frame, field);
      for (std::size_t n = 0; n < mode_count(resolution_.test_l); ++n) {
        Spectrum& test = spectra_[n][node_];
        fade_gauge(layout_, layout_.test_window, r, test);
        for (int k = test.first_k; k <= test.last_k(); k += lane_count) {
          add_harmonics(frame, source, field[n], test, k);
        }
      }
    }
    for (const Angle angle : angles) {
      for (std::size_t l = 0; l < bulk_.size(); ++l) {
        products_.tests[l][angle].bulk = bulk_[l][angle].estimate();
        products_.tests[l][angle].top = top_[l][angle].estimate();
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

  // psi_A has the modes -i x (retarded - advanced) / 2, with x = m or k. Its retarded half adds
  // a total derivative to Q'(h, psi), unless the two fields are faded differently.
  void add_harmonics(const Frame& frame, const SourceSpectrum& source, const Spectrum& field,
                     const Spectrum& test, int first_k) {
    const int l = field.multipole.l;
    const int m = field.multipole.m;
    const Trajectory& trajectory = layout_.trajectory();
    std::array<FrameMode, 2> h;
    std::array<FrameMode, 2> psi;
    field.project(trajectory, frame, first_k, h);
    test.project(trajectory, frame, first_k, psi);
    std::array<ByAngle<Complex<Lanes>>, 2> response{};
    for (int half = l < 2 ? 0 : 1; half < 2; ++half) {
      frame.frequency_derivative(trajectory.constants(), m, psi[half], h[0], response[half]);
    }
    std::array<std::array<Complex<Lanes>, 2>, range_count> paired{};
    FrameAmplitudes amplitudes;
    for (std::size_t range = 0; range < range_count; ++range) {
      source.load(mode_index(l, m), range, first_k, amplitudes);
      // Summed over l the retarded half is V(h, h, dh), whose mean is zero at each radius. On the
      // horizon the static dipole gives single l a pole, so that panel goes without it.
      for (int half = panel_.from() == 2 ? 1 : 0; half < 2; ++half) {
        contract(amplitudes, psi[half].jet, paired[range][half]);
      }
    }

    for (int n = 0; n < lane_count && first_k + n <= field.last_k(); ++n) {
      const int k = first_k + n;
      if (m == 0 && k == 0) continue;
      const Panel::Oscillation& rule = layout_.oscillation(index_, m, k);
      const double pair = m == 0 ? 0.5 : 2;  // for m = 0 both factors are doubled already
      for (const Angle angle : angles) {
        const std::complex<double> factor(0, -0.5 * (angle == azimuthal ? m : k));
        const auto add = [&](PanelIntegral& integral, const std::array<Complex<Lanes>, 2>& halves) {
          integral.add(node_, rule, factor * complex_lane(halves[0], n),
                       -factor * complex_lane(halves[1], n), field.at_rim(k));
        };
        for (const auto& halves : paired) add(bulk_[l][angle], halves);
        add(top_[l][angle], paired.back());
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
  std::size_t index_;
  const Panel& panel_;
  std::vector<PanelSpectra> spectra_;  ///< by mode_index
  std::size_t node_ = 0;
  std::vector<ByAngle<PanelIntegral>> bulk_;  ///< by the l of psi
  std::vector<ByAngle<PanelIntegral>> top_;
  Products products_;
};

}  // namespace

Products outside_products(const Layout& layout, std::size_t panel, std::span<const Section> modes,
                          SphereProducts& sphere, const Poll& poll) {
  return OutsideProducts(layout, panel, modes).integrate(sphere, poll);
}

}  // namespace apsis::second_order
