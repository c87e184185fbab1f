#pragma once

// The terms of first post-adiabatic order at fixed actions: the shifts of the frequencies, and the
// second-order losses F2. Both diverge at the separatrix, which the conservative force moves.
//
// With H1 = -U_gsf / (2 U0^2), the first law gives dOmega_A = dH1/dJ_A. All that diverges in F2 is
// the change of F1 with that shift,
//
//   F2 = g F1 + dOmega_phi (dF1/dOmega_phi at fixed J_r),
//
// where g is F2 / F1 at fixed Omega_phi and J_r: of order 1, and smooth. So only g comes from the
// coarse second-order grid, and the rest from the first-order ones. The results are sampled on a
// fine grid of their own, which makes a query as cheap as one for a flux.

#include "table/actions.hpp"
#include "table/grid_surfaces.hpp"

namespace apsis {

/// The grid on which the results are sampled.
[[nodiscard]] ChebyshevGrid post_adiabatic_grid(const TableDomain& domain);

class ShiftSurfaces {
 public:
  /// From the redshift if the nodes have it, and else from their own frequency shifts. The nodes
  /// and the fine grid must outlive this.
  ShiftSurfaces(const GridNodes& nodes, const Interpolator& fine);

  [[nodiscard]] InterpolatedShifts at(const Orbit& orbit) const;

  /// dOmega_r and dOmega_phi, anywhere on the nodes' own grid and not through the fine one.
  using Exact = std::function<std::pair<Measured, Measured>(const ActionChart&)>;
  const Exact exact;

 private:
  const Interpolator& fine_;
  std::vector<ScalarQuantity> shifts_;  ///< radial, azimuthal
};

class SecondOrderSurfaces {
 public:
  /// `first_order` is interpolated on `first_grid`. The fine grid must outlive this.
  SecondOrderSurfaces(const GridNodes& nodes, const Interpolator& first_grid,
                      const LossSurfaces& first_order, const ShiftSurfaces& shifts,
                      const Interpolator& fine);

  [[nodiscard]] InterpolatedLosses losses(const Orbit& orbit) const;
  [[nodiscard]] AveragedRates rates(const Orbit& orbit) const;

 private:
  const Interpolator& fine_;
  std::vector<ScalarQuantity> quantities_;  ///< F2 of E, L and J_r, then dp/dt and de/dt
};

}  // namespace apsis
