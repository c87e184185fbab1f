// The pairings over one panel outside the tube, harmonic by harmonic. The source is smooth on
// hyperboloidal slices. So is the outgoing part of a test field far away; its ingoing part there,
// and all of it near the hole, is smooth times exp(-2 i omega K).

#include <algorithm>
#include <cmath>

#include "radial/unknowns.hpp"
#include "second_order/multipole.hpp"
#include "second_order/source_spectrum.hpp"
#include "second_order_waves/pairings.hpp"

namespace apsis::second_order {
namespace {

/// The field with a weight on its rim, which is its last multipole and the outermost harmonics of
/// the others, and another on the rest.
std::vector<Spectrum> weighted(std::vector<Spectrum> field, double rim, double rest) {
  const int last_l = field.back().multipole.l;
  for (Spectrum& spectrum : field) {
    for (int k = spectrum.first_k; k <= spectrum.last_k(); ++k) {
      WithSlope<Fields> mode{};
      accumulate(mode, spectrum.multipole.l == last_l || spectrum.at_rim(k) ? rim : rest,
                 spectrum.modes[k - spectrum.first_k]);
      spectrum.modes[k - spectrum.first_k] = mode;
    }
  }
  return field;
}

/// One wave's integral over a panel.
class WaveIntegral {
 public:
  WaveIntegral(const Layout& layout, std::size_t panel, const Wave& wave)
      : panel_(layout.outside[panel]),
        test_(*wave.test),
        is_inside_(panel_.to() <= layout.edge[inner]),
        is_split_(!is_inside_ && test_.is_in_wave_zone(panel_.from())),
        tail_(std::isinf(panel_.to())
                  ? Number(0, -4 * test_.omega() * layout.trajectory().constants().energy) *
                        wave.first_order
                  : 0),
        smooth_(panel_.size()) {
    if (is_inside_ || is_split_) rule_ = layout.oscillation(panel, test_.multipole().m, test_.k());
    sum_.value = tail_ * std::log(2 / panel_.from());
  }

  [[nodiscard]] const WaveTest& test() const { return test_; }

  /// The smooth and the oscillating part of the test field at a node.
  [[nodiscard]] std::array<FieldJet, 2> parts(std::size_t node) const {
    const double r = panel_.radii()[node];
    const double share = test_.multipole().m == 0 ? 1 : 0.5;
    if (is_split_) {
      const auto [outgoing, ingoing] = test_.waves(r);
      return {test_.jet(outgoing, share), test_.jet(ingoing, share)};
    }
    const Number turn = std::polar(share, test_.omega() * height(r));
    if (is_inside_) return {FieldJet{}, test_.jet(test_.at(r), turn)};
    return {test_.jet(test_.at(r), conj(turn)), FieldJet{}};
  }

  /// Takes the products of those two with the source, and with its rim.
  void add(std::size_t node, const std::array<Number, 2>& whole, const std::array<Number, 2>& rim) {
    const double weight = panel_.weights()[node];
    smooth_[node] = weight * (whole[0] - tail_ / std::pow(panel_.radii()[node], 3));
    sum_.value += smooth_[node];
    sum_.rim += weight * rim[0];
    if (rule_.whole.empty()) return;
    sum_.value += weight * rule_.whole[node] * whole[1];
    sum_.rim += weight * rule_.whole[node] * rim[1];
    smooth_[node] += weight * rule_.mean * whole[1];
    top_ += weight * rule_.top[node] * whole[1];
  }

  [[nodiscard]] Unsplit result() const {
    return {{sum_.value, std::abs(top_) + gauss_error(panel_.rule(), smooth_)}, sum_.rim};
  }

 private:
  const Panel& panel_;
  const WaveTest& test_;
  bool is_inside_;
  bool is_split_;
  Number tail_;  ///< the coefficient of 1 / r, on the last panel
  Panel::Oscillation rule_;
  Unsplit sum_;
  Number top_;                  ///< from the two highest polynomials of Filon's rule
  std::vector<Number> smooth_;  ///< the terms, with the oscillating factor at its mean
};

/// Adds one node to the integrals of up to eight harmonics of one (l, m).
void add_node(const Frame& frame, std::size_t node, const std::array<SourceSpectrum, 2>& sources,
              std::span<WaveIntegral> integrals) {
  const Multipole multipole = integrals[0].test().multipole();
  const int count = static_cast<int>(integrals.size());
  std::array<ModeJet, 2> jets{};
  std::array<FrameAmplitudes, 2> amplitudes{};
  for (int n = 0; n < count; ++n) {
    const std::array<FieldJet, 2> parts = integrals[n].parts(node);
    for (const int part : {0, 1}) set_lane(jets[part], n, multipole.parity(), parts[part]);
    for (const int source : {0, 1}) {
      sources[source].load(mode_index(multipole.l, multipole.m), 0, integrals[n].test().k(), n,
                           amplitudes[source]);
    }
  }
  std::array<std::array<Complex<Lanes>, 2>, 2> products;  // by [source][part]
  FrameMode a;
  for (const int part : {0, 1}) {
    frame.project(multipole, jets[part], a);
    for (const int source : {0, 1}) contract(amplitudes[source], a.jet, products[source][part]);
  }
  for (int n = 0; n < count; ++n) {
    const auto in_lane = [&](int source) {
      return std::array{complex_lane(products[source][0], n), complex_lane(products[source][1], n)};
    };
    integrals[n].add(node, in_lane(0), in_lane(1));
  }
}

}  // namespace

std::vector<double> pair_outside(const Layout& layout, std::span<const Wave> waves,
                                 std::size_t index, std::span<const Section> modes,
                                 SphereProducts& sphere) {
  const Panel& panel = layout.outside[index];
  const std::vector<PanelSpectra> spectra = unpack_field(layout, index, modes);
  // The rule in time errs where the harmonics of two fields and of a wave add up to its size.
  const SourceSpectrum blank(layout, widest_band(spectra, layout.resolution.test_l),
                             {{0, layout.resolution.outside_l}}, sphere);
  std::array sources{blank, blank};
  std::vector<WaveIntegral> integrals;
  for (const Wave& wave : waves) integrals.emplace_back(layout, index, wave);

  for (std::size_t node = 0; node < panel.size(); ++node) {
    const Frame frame(panel.radii()[node]);
    const std::vector<Spectrum> field = faded_field(layout, spectra, node, panel.radii()[node]);
    sources[0].compute(frame, field);
    // V(h, h) - V(rest, rest) = V(rim, rim + 2 rest).
    sources[1].compute(frame, weighted(field, 1, 2), weighted(field, 1, 0));
    for (auto first = integrals.begin(); first != integrals.end();) {
      const WaveTest& lead = first->test();
      const auto end = first + std::min<std::ptrdiff_t>(lane_count, integrals.end() - first);
      const auto last = std::find_if(first, end, [&](const WaveIntegral& other) {
        const auto [l, m] = other.test().multipole();
        return l != lead.multipole().l || m != lead.multipole().m;
      });
      add_node(frame, node, sources, {first, last});
      first = last;
    }
  }
  std::vector<double> data;
  for (const WaveIntegral& integral : integrals) append(data, integral.result());
  return data;
}

}  // namespace apsis::second_order
