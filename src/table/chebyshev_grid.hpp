#pragma once

#include <vector>

#include "apsis/table.hpp"

namespace apsis {

/// Orbits laid out for interpolation: Chebyshev-Lobatto nodes in coordinates that move the
/// singularities of the force far from the domain. The grid with 2n - 1 nodes along an axis holds
/// that with n, bit for bit.
struct ChebyshevGrid {
  TableDomain domain;
  int gap_nodes = 0;
  int e_nodes = 0;

  /// The gap varies fastest, and both rise.
  [[nodiscard]] std::vector<Orbit> orbits() const;

  friend bool operator==(const ChebyshevGrid&, const ChebyshevGrid&) = default;
};

}  // namespace apsis
