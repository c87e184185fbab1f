#pragma once

// How far a two-timescale solution can be trusted, as magnitudes that are free of the mass ratio.

#include <vector>

#include "apsis/inspiral.hpp"
#include "inspiral/notes.hpp"
#include "inspiral/slow_solution.hpp"

namespace apsis::inspiral {

/// Magnitudes for one of p and e, per unit eps.
struct ElementSizes {
  double drift = 0;  ///< of the mean, per unit T
  double swing = 0;  ///< of the osculating element from the 0PA one at the same s
  double slope = 0;  ///< of the wobble, per unit chi
};

struct Sizes {
  ElementSizes p;
  ElementSizes e;
  /// eps times this is the relative size of the 1PA terms: the true parameter of the expansion.
  double expansion = 0;
  double second_order_lag = 0;  ///< the integral of its square over T
  double time_shift = 0;        ///< T at 1PA order, per unit eps
  double phase_lag = 0;         ///< the 1PA phases at fixed T, as a time
};

class ErrorBudget {
 public:
  /// The sizes are tabulated at the ends of this many equal intervals of s.
  static constexpr std::size_t intervals = 64;

  ErrorBudget() = default;
  ErrorBudget(const ForceModel& model, const AdiabaticTrack& track, const Corrections& corrections,
              double tolerance);

  [[nodiscard]] Sizes at(double s) const;
  [[nodiscard]] bool converged() const { return converged_; }
  /// The error of the 0PA solution, as a time by which it may be early or late at t.
  [[nodiscard]] double integration_lag(double t) const { return leading_error_ * t; }
  /// The model's own error, along the track up to s.
  [[nodiscard]] ForceDoubt force_doubt(const AdiabaticTrack& track, double s,
                                       double mass_ratio) const;

  /// Fills in the errors of a point that lies at s, on this 0PA orbit.
  void estimate(InspiralPoint& point, double s, const Orbit& orbit, double mass_ratio,
                InspiralMethod method) const;

  void transfer(Archive& archive) {
    archive(spacing_, leading_error_, next_error_, converged_, sizes_, force_errors_);
  }

 private:
  double spacing_ = 0;
  double leading_error_ = 0;  ///< relative, of the 0PA solution
  double next_error_ = 0;     ///< relative, of the 1PA terms
  bool converged_ = false;
  std::vector<Sizes> sizes_;
  std::vector<double> force_errors_;  ///< the model's own, where the sizes are tabulated
};

}  // namespace apsis::inspiral
