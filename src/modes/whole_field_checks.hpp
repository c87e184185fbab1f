#pragma once

// Identities that a sum over k does not impose, and whose violation therefore measures its error.
// Each is in the norm of WholeField::error.

#include <vector>

#include "modes/whole_field.hpp"
#include "source/point_mass.hpp"

namespace apsis {

class WholeFieldChecks {
 public:
  /// The trajectory must outlive it.
  WholeFieldChecks(const Trajectory& trajectory, const WholeFieldPoints& points);

  /// Those of the request, and then more that cover the orbit and hold the crossings.
  [[nodiscard]] const std::vector<double>& times() const { return times_; }

  /// The particle passes through one of the request's radii.
  struct Crossing {
    std::size_t radius = 0;
    std::size_t time = 0;
  };
  [[nodiscard]] const std::vector<Crossing>& crossings() const { return crossings_; }

  /// The length by which a derivative in t counts.
  [[nodiscard]] double time_scale(double r) const;

  [[nodiscard]] double lorenz_violation(double r, const FieldJet& h) const;
  /// How far the two sides are from being continuous, with the jump of the source in their slopes.
  [[nodiscard]] double mismatch(double r, double time, const BySide<FieldJet>& h) const;

  /// What neither identity sees: the rounding of the frequencies, which turns all fields alike.
  [[nodiscard]] double phase_error(double r, const FieldJet& h) const;

 private:
  [[nodiscard]] FieldJet at_constant_t(double r, FieldJet h) const;

  PointMass mass_;
  bool hyperboloidal_;
  double latest_ = 0;  ///< the largest |t| asked for
  std::vector<double> times_;
  std::vector<Crossing> crossings_;
};

}  // namespace apsis
