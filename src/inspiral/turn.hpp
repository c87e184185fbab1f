#pragma once

// One radial turn of the osculating equations, by Boost.Odeint's Runge-Kutta-Fehlberg 7(8).
//
// The independent variable is theta, which advances as chi would on the tangent geodesic, and the
// eccentricity vector is written e exp(i chi) = eta exp(i theta). Without a force p and eta are
// constant, so the integrator's error in them carries a factor eps. The rest is nearly the
// quadrature of periodic functions, for which equal steps converge exponentially.

#include <array>
#include <complex>
#include <optional>
#include <vector>

#include "apsis/inspiral.hpp"

namespace apsis::inspiral {

/// The changes since the turn began, which keep more digits than the totals would.
struct Change {
  double p = 0;
  double eta_real = 0;
  double eta_imag = 0;
  double t = 0;
  double phi = 0;

  [[nodiscard]] std::complex<double> eta() const { return {eta_real, eta_imag}; }
};

struct Turn {
  double p = 0;  ///< at the start, where theta is a multiple of 2 pi
  std::complex<double> eta;
  double step = 0;                   ///< in theta
  std::vector<Change> changes;       ///< after 0, 1, 2... steps
  std::optional<InspiralStop> stop;  ///< what cut the turn short, if anything
};

class TurnIntegrator {
 public:
  TurnIntegrator(const ForceModel& model, double mass_ratio, const InspiralSettings& settings);

  /// Fills in a turn from its p and eta, in this many equal steps.
  void fly(Turn& turn, int steps);

  struct Instant {
    double theta = 0;
    Change change;
  };
  /// The dense output: a shorter step of the same method, which ends at this change of t.
  /// That must lie within step j. There is no result if a stage grazes the edge of the model's
  /// region, which those of the whole step missed.
  [[nodiscard]] std::optional<Instant> at_time(const Turn& turn, std::size_t j, double t) const;

 private:
  template <class Rotation>
  std::optional<InspiralStop> advance(const Turn& turn, Change& change, double theta, double step,
                                      const Rotation& rotation) const;

  const ForceModel& model_;
  double eps_;
  double margin_;
  bool has_second_order_;
  bool observer_time_;
  /// exp(i theta) at every stage of every step, for the numbers of steps last used.
  std::array<std::vector<std::complex<double>>, 2> rotations_;
};

}  // namespace apsis::inspiral
