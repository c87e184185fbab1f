#pragma once

#include <functional>
#include <map>
#include <vector>

#include "orbit/trajectory.hpp"

namespace apsis {

/// A point of a quadrature rule for averages over t.
struct WeightedParticle : Particle {
  double weight = 0;
};

/// Grids of points on one orbit, kept for reuse. They cover the way out, from periapsis to
/// apoapsis; the way back is their mirror image.
class OrbitSampling {
 public:
  explicit OrbitSampling(const Orbit& orbit) : trajectory_(orbit) {}

  [[nodiscard]] const Trajectory& trajectory() const { return trajectory_; }

  /// The midpoint rule in lambda; the weights sum to one.
  const std::vector<WeightedParticle>& quadrature(int count);

  /// At q = pi j / intervals, for j = 0..intervals.
  const std::vector<Particle>& uniform_in_time(int intervals);

  /// The harmonics in lambda, above rounding, of the slowly varying factors of a source.
  [[nodiscard]] int smooth_harmonics();

 private:
  Trajectory trajectory_;
  std::map<int, std::vector<WeightedParticle>> quadratures_;
  std::map<int, std::vector<Particle>> time_grids_;
  int smooth_harmonics_ = 0;
};

/// The same point of the orbit at time -t.
[[nodiscard]] inline Particle mirrored(const Particle& x) {
  return {.chi = -x.chi, .r = x.r, .ur = -x.ur, .q = -x.q, .dphi = -x.dphi};
}

/// At lambda = pi j / intervals, for j = 0..intervals.
[[nodiscard]] std::vector<Particle> uniform_in_anomaly(const Trajectory& trajectory, int intervals);

/// How many harmonics in lambda of a function of r exceed `level` times its mean.
[[nodiscard]] int harmonics_above(const Trajectory& trajectory,
                                  const std::function<double(double)>& function, double level);

/// Cuts [from, to] in chi into panels on which the orbit is smooth: each is at most `reach` times
/// as wide as it is far from a singularity, and spans at most 1 / `per_radian` of q.
[[nodiscard]] std::vector<double> panels_in_chi(const Trajectory& trajectory, double from,
                                                double to, double reach, double per_radian);

/// Gauss nodes in chi for the part of the way out with r_low < r < r_high, fine enough for
/// exp(i k q) with |k| <= harmonic. Over the whole way out the weights sum to one.
[[nodiscard]] std::vector<WeightedParticle> quadrature_between(const Trajectory& trajectory,
                                                               double r_low, double r_high,
                                                               double harmonic);

}  // namespace apsis
