#pragma once

// The Schwarzschild flux table of FastEMRIWaveforms (FEW), as its trajectory/ode/flux.py reads it.

#include <array>
#include <vector>

#include "apsis/force.hpp"

namespace apsis::few {

/// 33 eccentricities 0.025 j, each with 50 of y = ln(p - 2e - 2.1) = ln 3.93 + 0.05 i.
[[nodiscard]] std::vector<Orbit> orbits();

/// y, e, (Edot - Edot_PN) / x^6 and (Ldot - Ldot_PN) / x^4.5, with x = Omega_phi^(2/3) and
///
///   Edot_PN = (96 + 292 e^2 + 37 e^4) x^5 / (15 (1 - e^2)^3.5),
///   Ldot_PN = 4 (8 + 7 e^2) x^3.5 / (5 (1 - e^2)^2).
///
/// The fluxes are those to infinity and into the horizon together.
[[nodiscard]] std::array<double, 4> row(const Orbit& orbit, const Fluxes& flux);

}  // namespace apsis::few
