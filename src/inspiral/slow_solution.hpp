#pragma once

// The part of a two-timescale inspiral that is free of the mass ratio.
//
// The independent variable is not T but s, with dT/ds a fixed function of (p, e) such that, under
// radiation reaction, each unit of s brings the separatrix about e times closer. Then the solution
// is smooth to the end and takes few steps. The expansion in eps is made at fixed s, with T
// expanded like the rest, and is carried to fixed T afterwards.

#include <vector>

#include "apsis/inspiral.hpp"
#include "inspiral/averaging.hpp"
#include "inspiral/curve.hpp"

namespace apsis::inspiral {

/// The values of the slow variables at one order. `scaled_e` is e times a constant chosen so that
/// it starts no lower than `nearly_circular`: it also tells how the eccentricity of order eps,
/// which the force excites on a circular orbit, decays.
struct SlowState {
  double p = 0;
  double scaled_e = 0;
  double time = 0;
  double q_r = 0;    ///< less its start
  double q_phi = 0;  ///< less its start
};

/// The 0PA inspiral, for s from 0 to `end()`.
class AdiabaticTrack {
 public:
  AdiabaticTrack() = default;
  AdiabaticTrack(const ForceModel& model, const Orbit& start, const InspiralSettings& settings,
                 const Poll& poll);

  [[nodiscard]] double end() const { return curve_.end(); }
  [[nodiscard]] InspiralStop stop() const { return stop_; }
  [[nodiscard]] double duration() const { return duration_; }  ///< in T
  [[nodiscard]] double quadrature_error() const { return quadrature_error_; }
  /// That of the settings, unless the force is too rough for it.
  [[nodiscard]] double tolerance() const { return tolerance_; }
  [[nodiscard]] bool rough() const { return rough_; }

  [[nodiscard]] SlowState at(double s) const;
  [[nodiscard]] double time_at(double s) const;
  [[nodiscard]] Orbit orbit(const SlowState& state) const {
    return {state.p, e_ratio_ * state.scaled_e};
  }
  [[nodiscard]] double e_ratio() const { return e_ratio_; }  ///< e / scaled_e

  /// The share of the 1PA correction to T that is kept as such: (T / duration)^4. At fixed T the
  /// expansion is the more accurate early on, but it diverges when the time left falls to the
  /// shift in the time of plunge. With this strained time it holds to the end.
  [[nodiscard]] double strain(double time) const {
    const double elapsed = time / duration_;
    return elapsed * elapsed * elapsed * elapsed;
  }

  void transfer(Archive& archive) {
    archive(e_ratio_, curve_, stop_, duration_, quadrature_error_, tolerance_, rough_);
  }

 private:
  double e_ratio_ = 0;
  Curve curve_;
  InspiralStop stop_ = InspiralStop::time;
  double duration_ = 0;
  double quadrature_error_ = 0;
  double tolerance_ = 0;
  bool rough_ = false;
};

/// The periodic functions at one value of the mean chi.
struct Wobble {
  double p = 0;
  double e = 0;
  double e_across = 0;  ///< a shift of the eccentricity vector, at right angles to itself
  double chi = 0;       ///< and a rotation
  double azimuth = 0;
};

/// The wobble of chi diverges as 1/e, but is regular as a shift of the vector. At large e it is
/// large at periapsis, where a shift would falsely lengthen the vector at second order. So the
/// share (1 - e)^2 is a shift, and the rest a rotation.
[[nodiscard]] Wobble wobble_at(const std::vector<Harmonic>& harmonics, double e, double chi);

/// Moves 1PA corrections from fixed s towards fixed T, leaving the share `kept` of the correction
/// to T. The rates are per unit s.
[[nodiscard]] SlowState retime(const SlowState& correction, double kept, const SlowState& leading,
                               const SlowRates<ExpandedRate>& rates);

/// The 1PA corrections along a track, at fixed s.
class Corrections {
 public:
  Corrections() = default;
  Corrections(const ForceModel& model, const AdiabaticTrack& track, const InspiralStart& start,
              const InspiralSettings& settings, const Poll& poll);

  /// Its scaled_e leaves out the change of e at the start, which is not linear in eps if e is
  /// small.
  [[nodiscard]] SlowState at(double s) const;
  [[nodiscard]] double time_at(double s) const;
  /// C_e, with that change to linear order.
  [[nodiscard]] double linear_e(const SlowState& leading, const SlowState& correction) const {
    return e_ratio_ * correction.scaled_e + start_change_ * leading.scaled_e;
  }
  [[nodiscard]] const Wobble& start_wobble() const { return start_wobble_; }

  /// Per unit s. All of log_e but its value is multiplied by scaled_e.
  [[nodiscard]] SlowRates<ExpandedRate> rates(double s) const;
  /// The same rates, with the harmonics.
  [[nodiscard]] NextOrder coefficients(double s) const;
  [[nodiscard]] double fit_error() const { return coefficients_.error; }

  void transfer(Archive& archive) {
    archive(e_ratio_, start_change_, start_wobble_, coefficients_.curve, coefficients_.error,
            curve_);
  }

 private:
  double e_ratio_ = 0;
  double start_change_ = 0;  ///< C_e / scaled_e at the start
  Wobble start_wobble_;
  FittedCurve coefficients_;
  Curve curve_;
};

}  // namespace apsis::inspiral
