#pragma once

#include <array>
#include <memory>
#include <vector>

#include "apsis/field.hpp"
#include "force/retarded_batch.hpp"
#include "radial/static_modes.hpp"

namespace apsis {

/// The radial solutions of one batch at the user's radii, on the user's kind of slice.
class Slice {
 public:
  Slice(OrbitSampling& sampling, const FieldRequest& request, Solver solver);

  [[nodiscard]] const PointMass& mass() const { return mass_; }
  [[nodiscard]] const BySide<double>& edge() const { return edge_; }
  [[nodiscard]] bool in_tube(double r) const { return edge_[inner] <= r && r <= edge_[outer]; }

  void solve(const Batch& batch, const Lanes& omega);

  /// The amplitude of the whole orbit, or of the part of it that the points cover.
  [[nodiscard]] const Slots<Lanes>& amplitude(Side side) const { return retarded_.total()[side]; }
  [[nodiscard]] Slots<Lanes> amplitude(Side side, const Batch& batch,
                                       const std::vector<WeightedParticle>& points) const;

  /// U or V times an amplitude, for each frequency of the batch, at a radius of the request that
  /// the side can reach.
  using Modes = std::array<WithSlope<Fields>, lane_count>;
  [[nodiscard]] Modes modes(Side side, double r, const Slots<Lanes>& amplitude) const;

 private:
  bool hyperboloidal_;
  PointMass mass_;
  PointSource source_;
  Worldtube tube_;
  BySide<double> edge_;
  std::vector<double> tube_radii_;
  BySide<std::vector<double>> probes_;
  std::unique_ptr<RadialSolver<Lanes>> solver_;
  RetardedBatch retarded_;
};

/// A mode h on slices of constant t is exp(-i omega K) h on the hyperboloidal ones.
[[nodiscard]] WithSlope<Fields> on_other_slice(const WithSlope<Fields>& mode, bool to_hyperboloidal,
                                               double omega, double r);

/// A static mode at any radius, the horizon and (for l = 1) infinity included.
[[nodiscard]] WithSlope<Fields> static_field(const StaticMode& mode, Side side, double r);

/// The largest of the values and of r times the derivatives.
[[nodiscard]] double magnitude(const WithSlope<Fields>& h, double r);

/// sum += factor * term.
void accumulate(WithSlope<Fields>& sum, std::complex<double> factor, const WithSlope<Fields>& term);

}  // namespace apsis
