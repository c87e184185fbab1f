#pragma once

// The quadratic source on one sphere. Where h solves the linear vacuum equations, the cubic vertex
// of the action gives, for every psi of compact support,
//
//   integral of 2 G(2)^ab psi_ab = -16 pi integral of V(h, h, psi).
//
// So the source is the Euler-Lagrange derivative of the vertex in psi, with nothing added. Its one
// radial derivative is 2 V(h, dh/dr, .), and the field equation gives the d2h/dr2 in that.

#include <vector>

#include "second_order_sources/plan.hpp"
#include "second_order_sources/spectra.hpp"

namespace apsis::sources {

/// The largest error of any mode, by its cause.
struct ErrorCauses {
  double last_l = 0;    ///< the l of h1 left out
  double cut = 0;       ///< the k of h1 left out
  double rounding = 0;  ///< and the samples in time
};

/// The source as the action has it: for a psi that does not vanish at the ends, the vertex is the
/// integral of psi times `source`, plus psi times `boundary` between the ends.
struct WeakForm {
  Fields source{};
  Fields boundary{};
};

struct QuadraticMode {
  WeakForm value;
  /// What the l, and the k, that are left out of h1 might add, judged by the last that are kept.
  std::array<WeakForm, 2> omitted;
  double error = 0;  ///< of the source; the same for every k of a multipole
};

struct QuadraticSource {
  std::vector<QuadraticMode> modes;  ///< in the order of the request
  double largest = 0;                ///< of their sources
  ErrorCauses causes;
};

/// `field` holds every (l, m) of h1 at r up to some l >= 2, by mode_index, trimmed at `cut`.
[[nodiscard]] QuadraticSource quadratic_source(const Trajectory& trajectory,
                                               const SourceRequest& request, double tolerance,
                                               double r, std::vector<Spectrum> field, double cut,
                                               const Poll& poll);

}  // namespace apsis::sources
