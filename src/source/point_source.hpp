#pragma once

#include <map>
#include <vector>

#include "orbit/sampling.hpp"
#include "source/batch.hpp"
#include "source/point_mass.hpp"
#include "source/worldtube.hpp"

namespace apsis {

/// The Fourier modes of the point mass, as weights s_c on the nodes of a worldtube: for a smooth
/// A, the integral of A(r) S_k(r) dr is the sum of A(r_c) s_c.
class PointSource {
 public:
  /// A may hold smooth steps as narrow as `step_width` in ln r.
  PointSource(OrbitSampling& sampling, const PointMass& mass, double step_width = 0)
      : sampling_(&sampling), mass_(mass), step_width_(step_width) {}

  void project(const Batch& batch, const Worldtube& tube, std::vector<Slots<Lanes>>& weights);

  /// The same for the part of the orbit that the given points cover.
  void project(const Batch& batch, const Worldtube& tube,
               const std::vector<WeightedParticle>& points,
               std::vector<Slots<Lanes>>& weights) const;

 private:
  struct Point {
    double r;
    std::array<double, slot_total> strength;  ///< with the quadrature weight
    OrbitalPhase phase;
  };

  [[nodiscard]] int points_needed(const Batch& batch) const;
  [[nodiscard]] std::vector<Point> prepare(const std::vector<WeightedParticle>& particles) const;
  void accumulate(const Batch& batch, const Worldtube& tube, const std::vector<Point>& points,
                  std::vector<Slots<Lanes>>& weights) const;

  OrbitSampling* sampling_;
  PointMass mass_;
  double step_width_;
  std::map<int, std::vector<Point>> rules_;
};

}  // namespace apsis
