#pragma once

// The quadratic source on one sphere outside the tube, harmonic by harmonic. Like the field's
// spectra it lacks the factors exp(i omega K).

#include <vector>

#include "second_order/spectrum.hpp"
#include "second_order/sphere.hpp"

namespace apsis::second_order {

/// The field up to outside_l on one panel, by mode_index, from the section of each (l, m).
[[nodiscard]] std::vector<PanelSpectra> unpack_field(const Layout& layout, std::size_t panel,
                                                     std::span<const Section> modes);

/// That field at one node, whose radius is r, with its pure gauge faded towards the hole.
[[nodiscard]] std::vector<Spectrum> faded_field(const Layout& layout,
                                                std::span<const PanelSpectra> field,
                                                std::size_t node, double r);

/// The most harmonics that any of its multipoles up to l has.
[[nodiscard]] std::size_t widest_band(std::span<const PanelSpectra> field, int l);

/// The harmonics in q_r of V(factor, h, .) on the multipoles up to test_l, for each of some ranges
/// of the multipoles of the factor.
class SourceSpectrum {
 public:
  SourceSpectrum(const Layout& layout, std::size_t least_times, std::vector<Degrees> ranges,
                 SphereProducts& sphere);

  /// Without a `factor`, it is h itself.
  void compute(const Frame& frame, std::span<const Spectrum> h,
               std::span<const Spectrum> factor = {});

  /// Fills one lane with what pairs with the harmonic k of one (l, m).
  void load(std::size_t mode, std::size_t range, int k, int lane,
            FrameAmplitudes& amplitudes) const;

 private:
  using Series = std::vector<std::complex<double>>;

  /// A field at the times, and on the frame at eight of them.
  struct Sampled {
    std::vector<std::vector<ModeJet>> in_time;  ///< by [mode][eight times]
    std::vector<FrameMode> on_frame;
  };

  void sum_harmonics(const Spectrum& spectrum, std::vector<ModeJet>& jets) const;

  const Layout& layout_;
  std::size_t size_;
  std::vector<Degrees> ranges_;
  SphereProducts& sphere_;
  std::array<Sampled, 2> fields_;  ///< h and the factor
  std::vector<Series> source_;     ///< by [mode, range, amplitude][harmonic]
};

}  // namespace apsis::second_order
