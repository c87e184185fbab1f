#pragma once

// Where Omega_phi = j Omega_r, the dipole l = m = 1, k = -j passes through zero frequency. Its
// Lorenz-gauge field has a term in omega^2 ln(-i omega), so with z = Omega_phi / Omega_r - j the
// conservative force has one in z^2 ln|z|, and the dissipative force one in z |z|. Polynomials
// alone would converge on those only as the square of their degree. The fluxes, the redshift and
// the averaged force do not depend on the gauge, and show no such terms.

#include <array>

#include "apsis/table.hpp"

namespace apsis {

/// The terms fall as e^j, and matter for these j only.
inline constexpr std::array<int, 2> resonances{2, 3};

enum class ResonantForm { conservative, dissipative };

/// Omega_phi / Omega_r = (2 / pi) sqrt(p) R_F(0, p - 6 - 2e, p - 6 + 2e), with its derivatives.
[[nodiscard]] Interpolated frequency_ratio(const Orbit& orbit);

[[nodiscard]] Interpolated resonant_term(ResonantForm form, const Interpolated& ratio, int j);

}  // namespace apsis
