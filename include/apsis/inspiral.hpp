#pragma once

// Inspirals under a force model, with times in units of M. docs/inspiral.md gives the equations.
// No force that comes with Apsis has a second-order part; complete_inspiral.hpp has that term.

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "apsis/force.hpp"
#include "apsis/force_model.hpp"
#include "apsis/orbit.hpp"

namespace apsis {

enum class InspiralMethod {
  osculating,      ///< direct integration, orbit by orbit
  adiabatic,       ///< the two-timescale expansion at leading order, 0PA
  post_adiabatic,  ///< the same through first order, 1PA
};

/// Why an inspiral ends.
enum class InspiralStop {
  time,        ///< it reached the last time asked for
  separatrix,  ///< it came as close to p = 6 + 2e as the margin or the expansion allows
  edge,        ///< it reached the edge of the force model's region
  escape,      ///< it reached e = 0.999 or p = 1e6
};

/// The names that users see: "osculating", "0pa", "1pa"; "time", "separatrix", "edge", "escape".
[[nodiscard]] std::string_view name(InspiralMethod method);
[[nodiscard]] std::string_view name(InspiralStop stop);
/// Throws InputError, listing the names allowed.
[[nodiscard]] InspiralMethod inspiral_method_named(std::string_view text);

/// The osculating elements at t = 0.
struct InspiralStart {
  Orbit orbit;
  double chi = 0;
  double phi = 0;
};

struct InspiralSettings {
  double tolerance = 1e-11;   ///< of the integration, relative to the phase accumulated
  double margin = 0.05;       ///< stop when p - 6 - 2e falls to this
  bool observer_time = true;  ///< convert the model's t to a distant observer's, by its alpha
};

/// The times wanted: either a list, or `count` evenly spaced from 0 to `until` or to the end.
struct Sampling {
  std::vector<double> times;  ///< in increasing order; those after the end are left out
  long long count = 1001;
  std::optional<double> until;
};

/// Osculating elements, with angles not reduced modulo 2 pi.
struct InspiralPoint {
  double t = 0;
  double p = 0;
  double e = 0;
  double chi = 0;
  double phi = 0;
  double r = 0;
  double q_r = 0;    ///< the angle variable that advances at Omega_r
  double q_phi = 0;  ///< and that which advances at Omega_phi
  /// Estimated distances from the exact motion under the model: the error of the integration,
  /// and the orders that a two-timescale method drops. The model's own error is not in them.
  double p_error = 0;
  double e_error = 0;
  double chi_error = 0;
  double phi_error = 0;
};

struct Inspiral {
  InspiralStart start;
  double mass_ratio = 0;
  InspiralMethod method = InspiralMethod::post_adiabatic;
  InspiralSettings settings;
  std::string force;  ///< the model's description

  std::vector<InspiralPoint> points;
  InspiralPoint end;  ///< where it stopped, whether or not that time was asked for
  InspiralStop stop = InspiralStop::time;
  bool converged = true;           ///< false if the force was too rough, or the inspiral too long
  double force_error = 0;          ///< the largest relative error of the model on the way
  std::vector<std::string> notes;  ///< why it stopped, which time is used, what the phase lacks
};

/// One inspiral by any method. Throws InputError for a mass ratio outside (0, 0.1], or a start
/// outside the bound orbits or the model's region.
[[nodiscard]] Inspiral evolve(const ForceModel& model, const InspiralStart& start,
                              double mass_ratio, InspiralMethod method,
                              const Sampling& sampling = {}, const InspiralSettings& settings = {},
                              const Poll& poll = {});

/// The coefficients of the expansion at one slow time T = eps t. Each pair is (leading, next):
/// the mean p is p[0] + eps p[1], and q_r is q_r[0] / eps + q_r[1].
struct SlowVariables {
  std::array<double, 2> p{};
  std::array<double, 2> e{};
  std::array<double, 2> q_r{};
  std::array<double, 2> q_phi{};
};

/// The two-timescale solution from one start, for all times and all mass ratios. It does not use
/// the model after construction, is cheap to copy, and may be shared between threads.
class TwoTimescale {
 public:
  TwoTimescale(const ForceModel& model, const InspiralStart& start,
               const InspiralSettings& settings = {}, const Poll& poll = {});

  /// The method is `adiabatic` or `post_adiabatic`.
  [[nodiscard]] Inspiral inspiral(double mass_ratio,
                                  InspiralMethod method = InspiralMethod::post_adiabatic,
                                  const Sampling& sampling = {}, const Poll& poll = {}) const;

  /// The slow time at which the adiabatic inspiral ends.
  [[nodiscard]] double duration() const;
  [[nodiscard]] SlowVariables slow_variables(double slow_time) const;

  /// For another process. `from_bytes` throws InputError for those of another version of Apsis.
  [[nodiscard]] std::string bytes() const;
  [[nodiscard]] static TwoTimescale from_bytes(std::string_view bytes);

 private:
  struct Solution;
  explicit TwoTimescale(std::shared_ptr<const Solution> solution);
  std::shared_ptr<const Solution> solution_;
};

/// dp/dT and de/dT at adiabatic order.
struct AdiabaticRates {
  double p = 0;
  double e = 0;
};

[[nodiscard]] AdiabaticRates adiabatic_rates(const ForceModel& model, const Orbit& orbit);

/// A unit of time: "M", or, given the black hole's mass in solar masses, "s" or "yr" (Julian).
class TimeUnit {
 public:
  /// Throws InputError for another name, or a mass that is missing or not positive.
  explicit TimeUnit(std::string_view name = "M", std::optional<double> solar_masses = {});

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::optional<double> solar_masses() const { return solar_masses_; }
  [[nodiscard]] double length() const { return length_; }  ///< in units of M
  [[nodiscard]] double from_M(double t) const;

 private:
  std::string name_;
  std::optional<double> solar_masses_;
  double length_ = 1;
};

/// Writes CSV if the name ends in .csv, and HDF5 if in .h5 or .hdf5, whole or not at all.
/// An existing file is replaced.
void save(const Inspiral& inspiral, const std::filesystem::path& path,
          const TimeUnit& unit = TimeUnit());

}  // namespace apsis
