#pragma once

// What the residual-field solver needs of a source. A second-order source plugs in here.
//
// On each side of the particle the puncture P and the effective source S = -E[P] are analytic, and
// extend across the whole worldtube: P(+), S(+) from outside and P(-), S(-) from inside. A smooth
// step splits the orbit into a share v, to be continued from outside, and w = 1 - v, from inside.

#include <vector>

#include "source/batch.hpp"
#include "source/worldtube.hpp"

namespace apsis {

/// One batch of frequencies, for one smooth step.
struct ExtendedSourceModes {
  /// S(+)[v] + S(-)[w] at the nodes.
  std::vector<Slots<Lanes>> extended;
  /// The true source less its extension, as quadrature weights on the nodes:
  /// outer, -Theta(r_p - r) (S(+) - S(-))[v];  inner, Theta(r - r_p) (S(+) - S(-))[w].
  BySide<std::vector<Slots<Lanes>>> remainder;
  /// P(+) at the outer edge and P(-) at the inner edge, with their slopes in r.
  BySide<WithSlope<Slots<Lanes>>> puncture_at_edge;
};

class ExtendedSource {
 public:
  ExtendedSource() = default;
  ExtendedSource(const ExtendedSource&) = delete;
  ExtendedSource& operator=(const ExtendedSource&) = delete;
  virtual ~ExtendedSource() = default;

  /// Readies a batch, and returns the tube on whose nodes it is given. Batches are asked for in
  /// runs of rising or falling k, on a lattice of eight.
  virtual const Worldtube& prepare(const Batch& batch) = 0;

  /// Of the batch last prepared; valid until the next call.
  virtual const ExtendedSourceModes& modes(const Batch& batch, int step) = 0;

  /// P(+)[v] + P(-)[w] at any radius in the tube, with its slope.
  [[nodiscard]] virtual WithSlope<Slots<Lanes>> puncture(const Batch& batch, int step,
                                                         double r) const = 0;
};

}  // namespace apsis
