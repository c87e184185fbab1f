#pragma once

// How the modes add up to what one observer sees.

#include <span>
#include <vector>

#include "apsis/waveform.hpp"
#include "waveform/polynomial.hpp"

namespace apsis::waveform {

/// (-2)Y_lm = sqrt((2l + 1) / (4 pi)) d^l_(m,2)(theta) exp(i m phi).
[[nodiscard]] Amplitude spin_weighted_harmonic(int l, int m, double theta, double phi);

/// A pair of modes adds own z + conj(partner z) to h+ - i hx, where
/// z = A_lmn exp(-i (m q_phi + n q_r)).
struct Coupling {
  Amplitude own;
  Amplitude partner;

  /// h+ gains Re(plus z), and hx gains Re(cross z).
  [[nodiscard]] Amplitude plus() const { return own + partner; }
  [[nodiscard]] Amplitude cross() const { return Amplitude(0, 1) * (own - partner); }
  [[nodiscard]] bool vanishes() const { return own == 0.0 && partner == 0.0; }
};

/// One for each of the modes, which are in rising order, with the strain in mu / D.
[[nodiscard]] std::vector<Coupling> couplings(std::span<const ModeIndex> modes,
                                              const Observer& observer);

/// Those that give h_lm in place of h+ - i hx.
[[nodiscard]] std::vector<Coupling> multipole_couplings(std::span<const ModeIndex> modes, int l,
                                                        int m);

}  // namespace apsis::waveform
