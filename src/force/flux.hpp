#pragma once

#include <array>

#include "apsis/force.hpp"
#include "harmonics/fields.hpp"

namespace apsis {

inline constexpr std::array flux_members{&Fluxes::energy_infinity, &Fluxes::energy_horizon,
                                         &Fluxes::angular_momentum_infinity,
                                         &Fluxes::angular_momentum_horizon};

/// sum += factor * term.
inline void add_fluxes(Fluxes& sum, const Fluxes& term, double factor = 1) {
  for (const auto member : flux_members) sum.*member += factor * term.*member;
}

/// What one mode carries away, from its hyperboloidal fields at the two boundaries. With
/// Lam = l(l+1), lam = Lam - 2, and u7 + u10 standing for the one of the mode's parity,
///
///   dE/dt at infinity  = |omega (u7 + u10)|^2 / (64 pi lam Lam),
///   dE/dt into the hole = |omega (u7 + u10) - i lam xi|^2 / (64 pi lam Lam),
///   xi = (u4 + u8) / 2 + Lam u1 / (2 + 8 i omega),        dL/dt = (m / omega) dE/dt.
///
/// We derived both for the fields of harmonics/fields.hpp; tests hold them to Teukolsky's fluxes.
[[nodiscard]] Fluxes mode_fluxes(const ModeAmplitude& mode);

}  // namespace apsis
