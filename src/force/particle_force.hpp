#pragma once

#include <array>

#include "harmonics/equator.hpp"
#include "orbit/trajectory.hpp"

namespace apsis {

/// What we keep at the particle: the force, and the metric in the order of RegularMetric::names.
enum Quantity : int {
  force_t,
  force_r,
  force_phi,
  metric_tt,
  metric_tr,
  metric_t_phi,
  metric_rr,
  metric_r_phi,
  metric_theta_theta,
  metric_phi_phi
};
inline constexpr int quantity_total = 10;
using Quantities = std::array<double, quantity_total>;

/// Whether the conservative part of each quantity is even in chi; the dissipative is the opposite.
inline constexpr std::array<bool, quantity_total> conservative_is_even{
    false, true, false, true, false, true, true, false, true, true};

/// The power of r that turns each component into one of an orthonormal frame, far from the hole.
inline constexpr std::array<int, quantity_total> radius_power{0, 0, 1, 0, 0, -1, 0, -1, -2, -2};

/// The metric and force of one (l, m), with its partner (l, -m), from its fields at the particle
/// times exp(i m phi_p):
///
///   F^a = -(g^ab + u^a u^b) [ d_c h_bd - (1/2) d_b h_cd - Gamma^e_cd h_be ] u^c u^d.
[[nodiscard]] Quantities particle_quantities(const Trajectory& trajectory, const Particle& particle,
                                             const Multipole& multipole,
                                             const EquatorialHarmonic& harmonic, const FieldJet& h);

/// h_ab u^a u^b.
[[nodiscard]] double metric_along_velocity(const Trajectory& trajectory, const Particle& particle,
                                           const Quantities& quantities);

}  // namespace apsis
