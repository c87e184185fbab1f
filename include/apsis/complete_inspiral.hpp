#pragma once

// Inspirals that are complete through first post-adiabatic order (1PA), in mean elements: (p, e)
// names the geodesic that has the orbit's actions, and t is a distant observer's time. None of it
// depends on the gauge. docs/inspiral.md gives the equations, and what is left out.

#include <filesystem>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "apsis/inspiral.hpp"
#include "apsis/loss_model.hpp"

namespace apsis {

/// The small parameter, and the mass that is the unit of time and length.
enum class Expansion {
  mass_ratio,  ///< eps = m2 / m1, with M = m1
  symmetric,   ///< nu = m1 m2 / (m1 + m2)^2, with M = m1 + m2, as in FastEMRIWaveforms
};

/// "mass_ratio" or "symmetric".
[[nodiscard]] std::string_view name(Expansion expansion);

struct Binary {
  double mass_ratio = 0;  ///< m2 / m1 in both expansions: at most 0.1, or 1 if symmetric
  Expansion expansion = Expansion::mass_ratio;

  [[nodiscard]] double small_parameter() const;  ///< eps or nu
};

/// In the symmetric expansion. Throws InputError unless m1 >= m2 > 0.
[[nodiscard]] Binary binary_of(double m1, double m2);

/// With both terms off the inspiral is adiabatic (0PA), and needs only the fluxes.
struct CompleteSettings {
  bool frequency_shifts = true;     ///< the conservative 1PA term, from the redshift
  bool second_order_losses = true;  ///< the dissipative 1PA term
  double tolerance = 1e-13;         ///< of the integration, relative to the phase accumulated
  double margin = 0.05;             ///< stop when p - 6 - 2e falls to this, or at the model's edge
};

/// The mean elements at t = 0. Both angles vanish at a periapsis that lies at phi = 0.
struct MeanStart {
  Orbit orbit;
  double q_r = 0;
  double q_phi = 0;
};

/// Derivatives with respect to t, with the small parameter included.
struct MeanRates {
  double p = 0;
  double e = 0;
  double q_r = 0;    ///< the radial frequency
  double q_phi = 0;  ///< the azimuthal frequency
};

/// The right-hand side of the inspiral's equations. Throws InputError outside the model's domain.
[[nodiscard]] MeanRates mean_rates(const LossModel& model, const Orbit& orbit, const Binary& binary,
                                   const CompleteSettings& settings = {});

/// The motion at one time, with angles not reduced modulo 2 pi.
struct MeanState {
  double t = 0;
  double p = 0;
  double e = 0;
  double q_r = 0;
  double q_phi = 0;
  double omega_r = 0;    ///< dq_r/dt
  double omega_phi = 0;  ///< dq_phi/dt
  double p_rate = 0;     ///< this and the rest are derivatives with respect to t
  double e_rate = 0;
  double omega_r_rate = 0;
  double omega_phi_rate = 0;
};

/// What the errors of the model and of the integration could cost at one time, if each kept its
/// sign all the way. Terms that are switched off are not in them.
struct MeanErrors {
  double p = 0;
  double e = 0;
  double q_r = 0;
  double q_phi = 0;
  /// Apart from those, the rough size of the orders beyond 1PA in q_phi.
  double higher_orders = 0;
};

/// A row of output: members of MeanState and of MeanErrors.
struct MeanPoint {
  double t = 0;
  double p = 0;
  double e = 0;
  double q_r = 0;
  double q_phi = 0;
  double omega_r = 0;
  double omega_phi = 0;
  double p_error = 0;
  double e_error = 0;
  double q_r_error = 0;
  double q_phi_error = 0;
};

/// The times to cover, which include t = 0. An infinite one means as far as the inspiral goes.
struct TimeSpan {
  double earliest = 0;
  double latest = std::numeric_limits<double>::infinity();
};

/// One inspiral as a function of time. It does not use the model after construction, is cheap to
/// copy, and may be shared between threads.
class MeanMotion {
 public:
  /// Throws InputError for a start outside the model's domain, a term that the model lacks, or a
  /// mass ratio at which the expansion fails from the start.
  MeanMotion(const LossModel& model, const MeanStart& start, const Binary& binary,
             const CompleteSettings& settings = {}, const TimeSpan& span = {});

  /// The span asked for, cut to where the inspiral stops.
  [[nodiscard]] TimeSpan span() const;
  /// Why it goes no later, and no earlier.
  [[nodiscard]] InspiralStop stop() const;
  [[nodiscard]] InspiralStop past_stop() const;
  /// False if the model was too rough for the tolerance, or the inspiral too long to place its end.
  [[nodiscard]] bool converged() const;
  /// Why it stopped, what the model's errors could cost, and what the phase lacks.
  [[nodiscard]] std::vector<std::string> notes() const;

  /// These throw InputError outside the span.
  [[nodiscard]] MeanState at(double t) const;
  [[nodiscard]] MeanErrors errors(double t) const;
  [[nodiscard]] MeanPoint point(double t) const;

  /// Increasing times from one end of the span to the other, which crowd where the motion changes
  /// fast: `per_e_fold` steps for each factor e by which p - 6 - 2e changes.
  [[nodiscard]] std::vector<double> knots(int per_e_fold) const;

 private:
  struct Solution;
  std::shared_ptr<const Solution> solution_;
};

struct CompleteInspiral {
  MeanStart start;
  Binary binary;
  CompleteSettings settings;
  std::string losses;  ///< the model's description

  std::vector<MeanPoint> points;  ///< in increasing time
  MeanPoint end;                  ///< where it stopped: the earliest point if it only ran backwards
  InspiralStop stop = InspiralStop::time;
  bool converged = true;
  std::vector<std::string> notes;
};

/// One inspiral at the times wanted. Negative ones run it backwards, and `until` may be minus
/// infinity, for as far back as the model goes. Times beyond either end are left out.
[[nodiscard]] CompleteInspiral evolve_complete(const LossModel& model, const MeanStart& start,
                                               const Binary& binary, const Sampling& sampling = {},
                                               const CompleteSettings& settings = {},
                                               const Poll& poll = {});

/// As for an Inspiral. The unit's mass is the M of the expansion.
void save(const CompleteInspiral& inspiral, const std::filesystem::path& path,
          const TimeUnit& unit = TimeUnit());

/// The orbit of eccentricity e from which the inspiral ends after this time. Throws InputError,
/// with the longest time possible, if that orbit lies outside the model's domain.
[[nodiscard]] Orbit start_for_duration(const LossModel& model, double e, double duration,
                                       const Binary& binary, const CompleteSettings& settings = {});

}  // namespace apsis
