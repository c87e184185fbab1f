#pragma once

// The modes with l < 2 that the radial solvers cannot give in double precision.
//
// The static equations of the even monopole and dipole have solutions that are regular at both
// ends (for l = 1, a shift of the hole). So the Green function has a double pole at omega = 0,
// which only a conserved source cancels, and rounding is amplified by 1 / omega^2.

#include <optional>
#include <vector>

#include "modes/precise_batch.hpp"

namespace apsis {

/// The |omega| below which a multipole needs more than double precision to keep this accuracy.
[[nodiscard]] double near_static_frequency(const Orbit& orbit, int l, Solver solver,
                                           double accuracy);

/// alpha of the static monopole, with an error measured by a second quadrature.
struct MeasuredAlpha {
  double value = 0;
  double error = 0;
};
[[nodiscard]] MeasuredAlpha measure_alpha(OrbitSampling& sampling);

/// Finds and solves the static and near-static lanes in the batches of one sweep.
class SpecialModes {
 public:
  /// The arguments must outlive it. `accuracy` is relative to the field at the particle.
  SpecialModes(OrbitSampling& sampling, const PointMass& mass, const PointLayout& layout,
               Solver solver, double accuracy);

  /// Solves those lanes of non-zero weight that the radial solver would spoil.
  void solve(const ModeBatch& batch);

  [[nodiscard]] bool solved(int lane) const { return solved_[lane]; }
  /// At each place, with the whole orbit in place of a share; only the solved lanes count.
  [[nodiscard]] const std::vector<ModeFields>& fields() const { return fields_; }
  /// What the pole adds to the error of a lane, solved here or not, relative to the field at the
  /// particle.
  [[nodiscard]] double loss(int lane) const { return loss_[lane]; }

 private:
  [[nodiscard]] double amplification(double omega) const;
  /// What series and interpolants must reach, for rounding to be amplified by so much.
  [[nodiscard]] double working_accuracy(double amplification) const;
  void solve_static(int index);
  void solve_on_resonance(int k, int index);
  void set_lane(std::size_t place, int index, const WithSlope<Fields>& h);

  OrbitSampling* sampling_;
  const PointMass* mass_;
  const PointLayout* layout_;
  Solver solver_;
  double accuracy_;
  std::optional<PreciseBatch> precise_;
  std::vector<ModeFields> fields_;
  std::array<bool, lane_count> solved_{};
  std::array<double, lane_count> loss_{};
};

}  // namespace apsis
