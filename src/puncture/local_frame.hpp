#pragma once

// Calculus on LocalSeries, in coordinates that move with the particle. With r0(t) its radius,
//
//   Y = r0 / r - 1,       w = X + i Z = 2 tan(angle from the particle / 2) exp(i bearing),
//
// so X points along phi and Z to the north. The coordinates of the series are y = a Y,
// x = b X + c Y and z = Z, with a, b, c such that the wave operator is, to leading order,
// f / r0^2 times the flat Laplacian. Spin weights refer to the dyad along X and Z.

#include <span>

#include "orbit/trajectory.hpp"
#include "puncture/local_series.hpp"

namespace apsis {

/// The geodesic about up to eight instants, one per lane.
struct WorldlineJets {
  WorldlineJets(const Trajectory& trajectory, std::span<const Particle> instants, int length);

  TimeJet r;
  TimeJet ur;
};

class LocalFrame {
 public:
  LocalFrame(const WorldlineJets& worldline, const OrbitConstants& constants);

  // A derivative is good through one order less than its argument.
  [[nodiscard]] LocalSeries dt(const LocalSeries& h, int spin_weight) const;
  [[nodiscard]] LocalSeries dr(const LocalSeries& h) const;
  /// The operators eth (direction +1) and eth-bar (-1) on the unit sphere.
  [[nodiscard]] LocalSeries eth(int direction, const LocalSeries& h, int spin_weight) const;

  [[nodiscard]] LocalSeries over_r(const LocalSeries& h) const;
  [[nodiscard]] LocalSeries times_f(const LocalSeries& h) const;

  /// r0^2 / f.
  [[nodiscard]] TimeJet laplacian_scale() const { return pow(u_ * u_ * f_, -1); }

  /// (x, y, z) of the point (Y, X, Z), at the central time.
  [[nodiscard]] std::array<Lanes, 3> coordinates(const Lanes& radial, double along,
                                                 double north) const;

 private:
  [[nodiscard]] LocalSeries times_along(const LocalSeries& h) const;
  [[nodiscard]] LocalSeries times_one_plus_radial(const LocalSeries& h) const;
  [[nodiscard]] LocalSeries radial_derivative(const LocalSeries& h) const;

  TimeJet u_;  ///< 1 / r0
  TimeJet f_;
  TimeJet stretch_rate_;  ///< (dr0/dt) / r0
  TimeJet turn_rate_;     ///< dphi/dt
  TimeJet a_;
  TimeJet b_;
  TimeJet c_;
  TimeJet over_a_;
  TimeJet over_b_;
  TimeJet shear_;  ///< X = x / b + shear y
};

}  // namespace apsis
