#pragma once

#include "apsis/orbit.hpp"
#include "apsis/series.hpp"

namespace apsis {

/// The particle at one instant, with t and phi split into secular and periodic parts so that the
/// phase of a mode, omega t - m phi = k q - m dphi, is formed without cancellation.
struct Particle {
  double chi = 0;
  double r = 0;
  double ur = 0;    ///< dr/dtau
  double q = 0;     ///< Omega_r t
  double dphi = 0;  ///< phi - Omega_phi t
};

/// A geodesic as Fourier series in chi.
///
/// Quadratures and samples are uniform in the anomaly lambda, with dlambda proportional to dt / r.
/// Like Kepler's eccentric anomaly it resolves both ends of a long orbit, and unlike chi it stays
/// smooth through the whirl near the separatrix. It advances by 2 pi per radial period.
class Trajectory {
 public:
  /// Throws InputError unless the orbit is bound.
  explicit Trajectory(const Orbit& orbit);

  [[nodiscard]] const Orbit& orbit() const { return orbit_; }
  [[nodiscard]] const OrbitConstants& constants() const { return constants_; }
  [[nodiscard]] double periapsis() const { return orbit_.p / (1 + orbit_.e); }
  [[nodiscard]] double apoapsis() const { return orbit_.p / (1 - orbit_.e); }
  [[nodiscard]] double frequency(int m, int k) const {
    return m * constants_.azimuthal_frequency + k * constants_.radial_frequency;
  }

  [[nodiscard]] Particle at_chi(double chi) const;
  [[nodiscard]] Particle at_anomaly(double lambda) const;
  [[nodiscard]] Particle at_phase(double q) const;
  [[nodiscard]] Particle at_time(double t) const {
    return at_phase(constants_.radial_frequency * t);
  }
  /// On the way out; a radius beyond a turning point gives that point.
  [[nodiscard]] Particle at_radius(double r) const;
  [[nodiscard]] double anomaly(double chi) const { return chi + anomaly_(chi); }

  [[nodiscard]] double dq_dchi(double chi) const;
  /// dq/dlambda, which is r over a constant.
  [[nodiscard]] double dq_dlambda(double r) const { return r / mean_radius_; }
  [[nodiscard]] double dr_dt(const Particle& x) const {
    return x.ur * (1 - 2 / x.r) / constants_.energy;
  }
  [[nodiscard]] double dphi_dt(const Particle& x) const {
    return constants_.angular_momentum * (1 - 2 / x.r) / (constants_.energy * x.r * x.r);
  }

 private:
  [[nodiscard]] double radius(double chi) const;

  Orbit orbit_;
  OrbitConstants constants_;
  double mean_radius_ = 0;  ///< the harmonic mean of r over t
  FourierSeries phase_;     ///< q - chi
  FourierSeries azimuth_;   ///< phi - Omega_phi t
  FourierSeries anomaly_;   ///< lambda - chi
};

}  // namespace apsis
