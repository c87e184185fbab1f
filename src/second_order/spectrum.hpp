#pragma once

// One (l, m) outside the tube, harmonic by harmonic, on hyperboloidal slices.

#include <vector>

#include "second_order/frame.hpp"
#include "second_order/measured.hpp"
#include "second_order/sections.hpp"

namespace apsis::second_order {

/// The retarded modes at one radius: h and dh/dr at constant t, both without their factor
/// exp(i omega K). For m = 0 each k > 0 is doubled, as it stands for -k too.
struct Spectrum {
  Multipole multipole;
  int first_k = 0;
  std::vector<WithSlope<Fields>> modes;

  [[nodiscard]] int last_k() const { return first_k + static_cast<int>(modes.size()) - 1; }

  /// The harmonics from k on, one in each lane; zero beyond the last.
  void load(const Trajectory& trajectory, int k, ModeJet& jet) const;
  /// The same on the frame: the retarded field, and then the advanced one.
  void project(const Trajectory& trajectory, const Frame& frame, int k,
               std::array<FrameMode, 2>& both) const;
  /// Whether a harmonic is the last before those left out.
  [[nodiscard]] bool at_rim(int k) const {
    return modes.size() > 2 && (k == last_k() || (k == first_k && multipole.m > 0));
  }
};

/// One for each node of a panel, all with the same harmonics.
using PanelSpectra = std::vector<Spectrum>;

[[nodiscard]] std::vector<double> pack(const PanelSpectra& spectra);
[[nodiscard]] PanelSpectra unpack_spectra(Section data, const Multipole& multipole,
                                          std::size_t nodes);

/// Turns a retarded jet into the advanced one, which lacks the factor exp(-i omega K).
void reverse(Parity parity, ModeJet& jet);

/// Inside the orbit the oscillating modes with l < 2 are pure gauge, 2 D_(a xi_b), and
/// large on the horizon. This replaces xi by W xi, where W rises from 0 to 1 across the panel
/// `window`. Other modes stay as they are.
void fade_gauge(const Layout& layout, std::size_t window, double r, Spectrum& spectrum);

/// A multipole's share of the actions, Q'_A(retarded, advanced) / 2, from one panel.
[[nodiscard]] ByAngle<Estimate> field_actions(const Layout& layout, std::size_t panel,
                                              PanelSpectra spectra);

}  // namespace apsis::second_order
