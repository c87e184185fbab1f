#pragma once

// The constants B of the sums over l. The terms of each sum are a variation of the body's
// self-Lagrangian <h_uu / u^t> / 4. On a metric G, each l of that tends to
//
//   (Lambda / 2) times the mean over beta of 1 / sqrt(a cos^2 beta + b sin^2 beta),
//
// with Lambda = 1 / u^t, a = G_theta_theta and b = G_phi_phi + u_phi^2: the root is the distance,
// in the body's rest frame, along a unit step on the sphere. So each B is the same variation of
// this.

#include "force/particle_force.hpp"

namespace apsis::second_order {

class SelfEnergy {
 public:
  /// The trajectory must outlive it.
  SelfEnergy(const Trajectory& trajectory, const Particle& x);

  /// What each l of h_uu tends to.
  [[nodiscard]] double field() const { return 2 * mean_; }

  /// The variation with the metric, at a fixed position and coordinate velocity.
  [[nodiscard]] double with_metric(const Quantities& psi) const;
  /// The variation with r, dr/dt and dphi/dt.
  [[nodiscard]] double with_orbit(double r, double dr_dt, double dphi_dt) const;

 private:
  /// From the changes of Lambda, of G_theta_theta and G_phi_phi, and of G_phi_mu dx^mu/dt.
  [[nodiscard]] double variation(double lapse, double polar, double azimuthal,
                                 double momentum) const;

  const Trajectory& trajectory_;
  Particle x_;
  double lapse_;     ///< Lambda
  double mean_ = 0;  ///< over beta; the next two are its derivatives
  double by_a_ = 0;
  double by_b_ = 0;
};

}  // namespace apsis::second_order
