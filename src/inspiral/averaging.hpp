#pragma once

// The coefficients of the two-timescale expansion on one geodesic; docs/inspiral.md defines them.
// Nothing here divides by e below `nearly_circular`, so e = 0 is an ordinary orbit.

#include <vector>

#include "inspiral/circuit.hpp"

namespace apsis::inspiral {

/// Below this eccentricity, ratios such as <G_e> / e are found here and carried inwards by their
/// leading power of e. That errs by its square; rounding errs by 1e-16 over its square.
inline constexpr double nearly_circular = 1e-4;

/// The orbit nearest to this one on which those ratios are found.
[[nodiscard]] Orbit eccentric_enough(const Orbit& orbit);

/// The five slow rates per unit T, each an even function of e.
template <class T>
struct SlowRates {
  T p{};
  T log_e{};
  T time{};  ///< of the observer's clock
  T q_r{};
  T q_phi{};
};

[[nodiscard]] SlowRates<double> leading_order(CircuitSampler& sampler, const Orbit& orbit);

/// A slow rate through first order: value + eps (source + C_p d_dp + C_e d_de).
struct ExpandedRate {
  double value = 0;
  double d_dp = 0;
  double d_de = 0;
  double source = 0;
};

/// The coefficient of sin(n chi) in a function on the geodesic, with its derivatives at fixed chi.
struct GeodesicTerm {
  double value = 0;
  double d_dp = 0;
  double d_de = 0;
};

/// The n-th harmonic in the mean chi of all that is periodic. A wobble is an osculating element
/// less its mean, over eps.
struct Harmonic {
  GeodesicTerm q_r;  ///< q_r - chi
  GeodesicTerm phi;  ///< phi - q_phi
  FourierTerm p;     ///< the wobble of p
  FourierTerm e;
  FourierTerm e_chi;    ///< e times the wobble of chi
  FourierTerm azimuth;  ///< the wobble of phi
};

struct NextOrder {
  SlowRates<ExpandedRate> rates;
  std::vector<Harmonic> harmonics;
};

/// Derivatives of the model are taken by differences, one-sided at the edge of its region.
[[nodiscard]] NextOrder next_order(CircuitSampler& sampler, const Orbit& orbit);

}  // namespace apsis::inspiral
