#pragma once

// How the actions L and J_r of a geodesic, and its frequencies, vary with p and e.

#include "apsis/table.hpp"
#include "table/quantity.hpp"

namespace apsis {

/// Losses of the two actions.
struct ActionLoss {
  Measured angular_momentum;
  Measured radial;
};

class ActionChart {
 public:
  explicit ActionChart(const Orbit& of);

  /// The derivative in p at fixed J_r.
  [[nodiscard]] double along(const Interpolated& quantity) const {
    return quantity.d_dp + de_dp * quantity.d_de;
  }
  /// That of Omega_phi. It is negative on every bound orbit.
  [[nodiscard]] double azimuthal_slope() const;

  /// By dE = Omega_phi dL + Omega_r dJ_r.
  [[nodiscard]] Measured energy_loss(const ActionLoss& lost) const;
  [[nodiscard]] Measured radial_loss(const Measured& energy, const Measured& momentum) const;
  /// The dp/dt and de/dt that go with the losses.
  [[nodiscard]] std::pair<Measured, Measured> rates(const ActionLoss& lost) const;

  Orbit orbit;
  double radial_frequency = 0;
  double azimuthal_frequency = 0;
  double redshift = 0;  ///< U0
  double dl_de2 = 0;    ///< these two at fixed p, with e2 = e^2
  double dj_de2 = 0;
  double de_dp = 0;  ///< these two at fixed J_r
  double dl_dp = 0;
};

}  // namespace apsis
