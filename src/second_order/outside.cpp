// The products over one panel outside the tube, averaged over time. On hyperboloidal slices the
// retarded field and its source are smooth. So is the retarded half of psi, while the advanced half
// is smooth times exp(-2 i omega K), and is integrated harmonic by harmonic.

#include <algorithm>
#include <cmath>

#include "second_order/panel_integral.hpp"
#include "second_order/products.hpp"
#include "second_order/source_spectrum.hpp"

namespace apsis::second_order {
namespace {

/// The ranges into which one factor is cut: all but the last l, and the last.
constexpr std::size_t range_count = 2;

class OutsideProducts {
 public:
  OutsideProducts(const Layout& layout, std::size_t panel, std::span<const Section> modes)
      : layout_(layout),
        resolution_(layout.resolution),
        index_(panel),
        panel_(layout.outside[panel]),
        spectra_(unpack_field(layout, panel, modes)),
        bulk_(resolution_.test_l + 1, {PanelIntegral(panel_), PanelIntegral(panel_)}),
        top_(bulk_),
        products_(resolution_) {}

  Products integrate(SphereProducts& sphere) {
    const int top = resolution_.outside_l;
    // The rule in time errs where three harmonics add up to its size. Spectra fall exponentially,
    // so with the widest band and a half that is far below what the bands leave out.
    SourceSpectrum source(layout_, 3 * widest_band(spectra_, resolution_.test_l) / 2 + 1,
                          {{0, top - 1}, {top, top}}, sphere);
    for (node_ = 0; node_ < panel_.size(); ++node_) {
      const double r = panel_.radii()[node_];
      const Frame frame(r);
      const std::vector<Spectrum> field = faded_field(layout_, spectra_, node_, r);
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
      for (int n = 0; n < lane_count; ++n) {
        source.load(mode_index(l, m), range, first_k + n, n, amplitudes);
      }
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
                          SphereProducts& sphere) {
  return OutsideProducts(layout, panel, modes).integrate(sphere);
}

}  // namespace apsis::second_order
