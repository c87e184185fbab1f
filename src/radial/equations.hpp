#pragma once

// The radial equations P u'' + C1 u' + C0 u = 0 and their adjoints, with P = sigma^2 (1 - sigma)/2.

#include <span>

#include "radial/hyperboloidal_terms.hpp"
#include "radial/unknowns.hpp"

namespace apsis::hyperboloidal {

[[nodiscard]] constexpr std::span<const Monomial> terms(Parity parity, bool adjoint) {
  using Terms = std::span<const Monomial>;
  if (parity == Parity::even) return adjoint ? Terms(even_adjoint_terms) : Terms(even_terms);
  return adjoint ? Terms(odd_adjoint_terms) : Terms(odd_terms);
}

/// The coefficients of P in powers of sigma.
inline constexpr std::array<double, 4> principal{0, 0, 0.5, -0.5};

template <class T>
[[nodiscard]] T principal_at(const T& sigma) {
  return 0.5 * sigma * sigma * (1.0 - sigma);
}

/// The factor of sigma^a in a term. Fields that l is too small to have are cut loose, so they stay
/// exactly zero.
template <class Real>
[[nodiscard]] Complex<Real> coefficient(const Monomial& term, int l, Parity parity,
                                        const Real& omega) {
  const bool absent =
      spin_of_unknown(parity, term.row) > l || spin_of_unknown(parity, term.column) > l;
  if (absent && term.row != term.column) return {};
  Complex<Real> value{term.value * (term.eigenvalue_power > 0 ? l * (l + 1.0) : 1.0), 0.0};
  for (int n = 0; n < term.omega_power; ++n) value = omega * times_i(value);
  return value;
}

}  // namespace apsis::hyperboloidal
