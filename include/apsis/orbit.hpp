#pragma once

// Units throughout Apsis: G = c = M = 1, with M the mass of the black hole.

namespace apsis {

/// The equatorial Schwarzschild geodesic r = p / (1 + e cos chi), with t = phi = 0 at the
/// periapsis chi = 0. It is bound and stable for 0 <= e < 1 and p > 6 + 2e.
struct Orbit {
  double p = 0;  ///< semi-latus rectum
  double e = 0;  ///< eccentricity

  friend bool operator==(const Orbit&, const Orbit&) = default;
};

/// Throws InputError unless the orbit is bound and stable.
void require_bound(const Orbit& orbit);

/// What stays constant along a geodesic.
struct OrbitConstants {
  double energy = 0;               ///< E = -u_t
  double angular_momentum = 0;     ///< L = u_phi
  double radial_period = 0;        ///< T_r, in Schwarzschild time
  double radial_frequency = 0;     ///< Omega_r = 2 pi / T_r
  double azimuthal_frequency = 0;  ///< Omega_phi, the mean of dphi/dt
  double redshift = 0;             ///< U0 = T_r / tau_r
};

[[nodiscard]] OrbitConstants constants(const Orbit& orbit);

/// The bound, stable orbit with E = -u_t and L = u_phi. Throws InputError if there is none. An E
/// within rounding of the least that L allows gives e = 0.
[[nodiscard]] Orbit orbit_from_constants(double energy, double angular_momentum);

/// A point of a geodesic. Angles are not reduced modulo 2 pi.
struct OrbitPoint {
  double chi = 0;
  double t = 0;
  double r = 0;
  double phi = 0;
  double radial_velocity = 0;  ///< u^r = dr/dtau
};

[[nodiscard]] OrbitPoint point_at(const Orbit& orbit, double chi);

}  // namespace apsis
