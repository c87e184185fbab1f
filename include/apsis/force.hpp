#pragma once

// The first-order Lorenz-gauge self-force and the fluxes of one orbit, with G = c = M = mu = 1.
// docs/method.md gives the conventions in full.

#include <array>
#include <complex>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "apsis/orbit.hpp"
#include "apsis/series.hpp"

namespace apsis {

enum class Method {
  automatic,         ///< the effective source, or the point source beyond its reach
  effective_source,  ///< solve for the residual field
  point_source,      ///< solve for the retarded field, then subtract the puncture
};

enum class Solver {
  series,    ///< Taylor steps, vectorised across frequencies
  spectral,  ///< multi-domain Chebyshev collocation in PETSc
};

/// The names that users type: "auto", "effective-source", "point-source"; "series", "spectral".
[[nodiscard]] std::string_view name(Method method);
[[nodiscard]] std::string_view name(Solver solver);
/// These throw InputError, listing the names allowed.
[[nodiscard]] Method method_named(std::string_view text);
[[nodiscard]] Solver solver_named(std::string_view text);

struct Settings {
  /// For each part of the force, the error of F^t, F^r and r F^phi is at most this times their
  /// largest magnitude on the orbit. For the fluxes it is relative to their total.
  double tolerance = 1e-6;
  Method method = Method::automatic;
  Solver solver = Solver::series;
  std::optional<int> lmax;            ///< sum to this l, whether or not it meets the tolerance
  std::optional<int> puncture_order;  ///< the highest power of distance in the puncture
  bool keep_modes = false;            ///< return the amplitudes of every (l, m, k)

  friend bool operator==(const Settings&, const Settings&) = default;
};

/// Throws InputError if the orbit or the settings lie outside the limits of the solver.
void validate(const Orbit& orbit, const Settings& settings);

/// Averages over t, positive when carried away from the orbit.
struct Fluxes {
  double energy_infinity = 0;
  double energy_horizon = 0;
  double angular_momentum_infinity = 0;
  double angular_momentum_horizon = 0;
};

/// One mode with m >= 0 (and k >= 0 if m = 0); (l, -m, -k) is its conjugate partner.
struct ModeAmplitude {
  int l = 0;
  int m = 0;
  int k = 0;
  double omega = 0;  ///< m Omega_phi + k Omega_r
  /// The hyperboloidal fields u_1..u_10 of the retarded solution at each boundary.
  std::array<std::complex<double>, 10> infinity{};
  std::array<std::complex<double>, 10> horizon{};
  Fluxes flux;  ///< of this mode alone, without its partner
};

/// What every run reports. Errors are absolute.
struct FluxResult {
  Orbit orbit;
  Settings settings;
  bool converged = false;          ///< the force and the fluxes meet the tolerance
  std::vector<std::string> notes;  ///< what the user should know: a miss, a change of method
  int lmax = 0;
  long long modes = 0;  ///< how many (l, m, k) went into the result
  Fluxes flux;
  Fluxes flux_error;
  std::vector<Fluxes> flux_by_l;          ///< indexed by l
  double solver_disagreement = 0;         ///< relative, on a sample re-solved by the other solver
  std::vector<ModeAmplitude> amplitudes;  ///< filled if Settings::keep_modes
};

/// Contravariant Schwarzschild components of F = mu Du/dtau, as Fourier series in chi.
struct ForceSeries {
  FourierSeries t;
  FourierSeries r;
  FourierSeries phi;
};

/// The conservative part has F^r even in chi and F^t, F^phi odd; the dissipative part the opposite.
struct ForcePart : ForceSeries {
  double error = 0;  ///< of F^t, F^r and r F^phi, anywhere on the orbit
};

/// What one l adds to the residual field, summed over m and k.
struct MultipoleContribution {
  ForceSeries conservative;
  ForceSeries dissipative;
  double redshift = 0;
};

/// The non-zero covariant Schwarzschild components of the regular field at the particle.
struct RegularMetric {
  static constexpr std::array<std::string_view, 7> names{"tt",    "tr",          "t_phi",  "rr",
                                                         "r_phi", "theta_theta", "phi_phi"};
  std::array<FourierSeries, 7> components;  ///< series in chi, in the order of `names`
  double error = 0;                         ///< of each, after dividing by r per angular index
};

struct ForceResult : FluxResult {
  Method method = Method::effective_source;  ///< the one used, never `automatic`
  int puncture_order = 0;
  ForcePart conservative;
  ForcePart dissipative;
  RegularMetric metric;
  double redshift = 0;  ///< U_gsf, in an asymptotically flat gauge
  double redshift_error = 0;
  double alpha = 0;  ///< a distant observer's time is (1 + alpha mu) t
  double alpha_error = 0;
  double gauge_residual = 0;  ///< the largest relative violation of the Lorenz condition
  double flux_balance = 0;    ///< relative mismatch of the averaged force and the fluxes
  std::vector<MultipoleContribution> by_l;  ///< indexed by l
};

/// Called every few milliseconds during a long computation; throw from it to abandon the work.
using Poll = std::function<void()>;

/// These run in the calling thread alone, and need no launcher.
[[nodiscard]] ForceResult compute_force(const Orbit& orbit, const Settings& settings = {},
                                        const Poll& poll = {});
/// Of the settings, the method and the puncture order play no part here.
[[nodiscard]] FluxResult compute_flux(const Orbit& orbit, const Settings& settings,
                                      const Poll& poll = {});

}  // namespace apsis
