#pragma once

// The slow-time source. On the slices s = t - K(r), a mode of h1 is u(r; p, e) exp(-i phase), where
// the phase advances at omega(p, e), and (p, e) drifts at eps times its adiabatic rate. Then
//
//   d/ds = -i omega + eps D,      d2/ds2 = -omega^2 - i eps (2 omega D + D omega),
//
// with D the derivative along that drift, and E(1) is the part of the radial operator linear in
// eps.

#include <span>
#include <vector>

#include "second_order_sources/drift.hpp"
#include "second_order_sources/plan.hpp"
#include "second_order_sources/spectra.hpp"

namespace apsis::sources {

/// By [harmonic][radius]. D comes from seven orbits along the drift.
[[nodiscard]] std::vector<Value> slow_time_source(Sweeper& sweeper, const Orbit& orbit,
                                                  const Drift& drift, const Multipole& multipole,
                                                  std::span<const int> harmonics,
                                                  std::span<const double> radii, const Poll& poll);

}  // namespace apsis::sources
