#pragma once

// The right-hand side of a complete inspiral. With f1 and f2 the model's rates of (p, e),
//
//   in eps, M = m1:        d(p, e)/dt = eps (f1 + eps f2),          dq/dt = Omega + eps dOmega
//   in nu,  M = m1 + m2:   d(p, e)/dt = nu (f1 + nu (f2 + 3 f1)),   dq/dt = Omega + nu (dOmega +
//   Omega)
//
// The second line is the first with t in units 1 + eps times as long, and eps = nu + 2 nu^2. The
// actions per unit m1 m2, and so p and e, are the same in both.

#include <utility>

#include "apsis/complete_inspiral.hpp"

namespace apsis::inspiral {

/// The expansion is abandoned where a 1PA term reaches this fraction of its 0PA one. In eps the
/// second-order losses alone are 3 to 5 eps of the first, on any orbit.
inline constexpr double largest_correction = 0.5;

/// Rates per unit t, with absolute errors.
struct Drift {
  double p = 0;
  double log_e = 0;
  double gap = 0;         ///< of p - 6 - 2e
  double log_e_by_y = 0;  ///< these two are derivatives with respect to y = ln e at fixed gap
  double gap_by_y = 0;
  double p_error = 0;
  double log_e_error = 0;
  double correction = 0;  ///< the 1PA term of `gap` over its 0PA one, in magnitude
};

struct Frequencies {
  double r = 0;
  double phi = 0;
  double r_error = 0;
  double phi_error = 0;
  double correction = 0;  ///< the larger 1PA term over its 0PA one, in magnitude
};

/// To rounding, in a tenth of the time that `constants` takes.
[[nodiscard]] Frequencies geodesic_frequencies(const Orbit& orbit);

class MeanEquations {
 public:
  /// Throws InputError for a bad mass ratio or setting, or a term that the model lacks. The model
  /// must outlive this.
  MeanEquations(const LossModel& model, const Binary& binary, const CompleteSettings& settings);

  [[nodiscard]] const CompleteSettings& settings() const { return settings_; }
  [[nodiscard]] const TableDomain& domain() const { return domain_; }
  /// Throws InputError for an orbit outside the domain.
  void require_inside(const Orbit& orbit) const;

  /// These throw InputError if the model gives a value that is not finite.
  [[nodiscard]] Drift drift(const Orbit& orbit) const;
  [[nodiscard]] Frequencies frequencies(const Orbit& orbit) const;

  /// An orbit of the same gap for a one-sided difference, and the step to it in ln e.
  [[nodiscard]] std::pair<Orbit, double> beside(const Orbit& orbit) const;

 private:
  /// Its derivatives are right only if the model has any.
  [[nodiscard]] Drift model_drift(const Orbit& orbit) const;

  const LossModel& model_;
  CompleteSettings settings_;
  TableDomain domain_;
  double small_;
  bool symmetric_;
};

}  // namespace apsis::inspiral
