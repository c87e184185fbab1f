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

/// What one mode carries away, from its fields at the two boundaries.
[[nodiscard]] Fluxes mode_fluxes(const ModeAmplitude& mode);

}  // namespace apsis
