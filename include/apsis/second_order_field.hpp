#pragma once

// The second-order Lorenz-gauge field outside the libration region, and the sources of its equation
//
//   E(0)[h2] = 2 G(2)[h1, h1] - E(1)[h1],
//
// for the metric g + eps h1 + eps^2 h2 with eps = mu / M and G = c = M = 1. Each mode is the
// coefficient of exp(-i (m q_phi + k q_r)) on the slices of constant t - K(r) of field.hpp. With
// E_i the radial operator of the field h_i, and f = 1 - 2/r, that mode of h2 obeys
//
//   (r^2 / 2f) exp(-i omega K) E_i[exp(i omega K) u] = quadratic_i - slow_time_i.
//
// docs/second-order-field.md gives the method and the checks.

#include <array>
#include <complex>
#include <string>
#include <vector>

#include "apsis/force.hpp"

namespace apsis {

/// Every combination of the three lists that has m <= l.
struct SourceRequest {
  std::vector<int> l;
  std::vector<int> m;  ///< every m from 0 to l if empty
  std::vector<int> k;
  std::vector<double> radii;  ///< finite, from 2.0001, and clear of the libration region
};

/// Indexed by radius, then by field (i = 1 is at 0). An error is absolute, of any of the ten.
/// The mode (l, -m, -k) is (-1)^m times the conjugate.
struct SourceMode {
  int l = 0;
  int m = 0;
  int k = 0;
  double omega = 0;
  std::vector<std::array<std::complex<double>, 10>> quadratic;  ///< 2 G(2)[h1, h1]
  std::vector<double> quadratic_error;
  std::vector<std::array<std::complex<double>, 10>> slow_time;  ///< E(1)[h1]
  std::vector<double> slow_time_error;
};

struct SourceResult {
  Orbit orbit;
  Settings settings;
  SourceRequest request;
  std::vector<SourceMode> modes;  ///< by l, then m, then k
  double dp_dt = 0;               ///< the slow motion of the orbit, over eps
  double de_dt = 0;
  std::vector<int> first_order_lmax;  ///< by radius: the last l of h1 in the quadratic source
  /// By radius: the largest error of a source over its largest value among `modes`, for the source
  /// that does worse.
  std::vector<double> relative_error;
  bool converged = false;          ///< each of those is within the tolerance
  std::vector<std::string> notes;  ///< where it is not, and why; what the sources leave out
};

/// Throws InputError for a request that `compute_second_order_sources` would refuse.
void validate(const Orbit& orbit, const SourceRequest& request, const Settings& settings);

/// Of the settings, it takes the tolerance, the solver, and lmax, which fixes the last l of h1.
[[nodiscard]] SourceResult compute_second_order_sources(const Orbit& orbit,
                                                        const SourceRequest& request,
                                                        const Settings& settings = {},
                                                        const Poll& poll = {});

inline constexpr double default_second_order_field_tolerance = 1e-4;

/// One mode u of h2, indexed like a SourceMode.
struct SecondOrderFieldMode {
  int l = 0;
  int m = 0;
  int k = 0;
  double omega = 0;
  std::vector<std::array<std::complex<double>, 10>> value;
  std::vector<double> value_error;
  std::vector<std::array<std::complex<double>, 10>> derivative;  ///< du/dr along the slice
  std::vector<double> derivative_error;
};

struct SecondOrderFieldResult {
  Orbit orbit;
  Settings settings;
  SourceRequest request;
  std::vector<SecondOrderFieldMode> modes;  ///< by l, then m, then k
  double dp_dt = 0;                         ///< the slow motion of the orbit, over eps
  double de_dt = 0;
  /// By radius: the largest error of a value over the largest value, among `modes`.
  std::vector<double> relative_error;
  /// By radius: the largest Z(0)[h2] + Z(1)[h1] over the largest Z(1)[h1], where Z is the Lorenz
  /// condition. The method does not impose it.
  std::vector<double> gauge_residual;
  bool converged = false;  ///< the errors are within the tolerance, and explain those residuals
  std::vector<std::string> notes;  ///< where they do not; the modes that were left out
};

/// The retarded h2 at fixed frequencies, in the Lorenz gauge of the first-order fields. Modes with
/// omega = 0 are refused, or left out if the request names no m. Of the settings, it takes the
/// tolerance, which should start from the default above, and the solver of h1 away from the orbit.
[[nodiscard]] SecondOrderFieldResult compute_second_order_field(const Orbit& orbit,
                                                                const SourceRequest& request,
                                                                const Settings& settings,
                                                                const Poll& poll = {});

}  // namespace apsis
