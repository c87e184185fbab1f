#pragma once

// The ten Barack-Lousto-Sago fields h_1..h_10 of each (l, m), anywhere outside the horizon.

#include <array>
#include <complex>
#include <optional>
#include <vector>

#include "apsis/force.hpp"

namespace apsis {

struct FieldRequest {
  int l = 2;
  int m = 2;
  /// Give one of these two: a single frequency m Omega_phi + k Omega_r, or the sum over all k
  /// at a Schwarzschild time.
  std::optional<int> k;
  std::optional<double> time;
  std::vector<double> radii;  ///< from 2 (the horizon) to infinity (null infinity), both allowed
  /// False: slices of constant t, which reach neither boundary. True: slices of constant
  /// t - K(r), K = r + 2 ln(r/2) - 2 ln(1 - 2/r), on which a single frequency is exp(-i omega K) h.
  bool hyperboloidal = false;
};

/// Indexed by radius, then by field (h_1 is at 0). The derivative is d/dr along the slice.
struct FieldProfile {
  std::vector<std::array<std::complex<double>, 10>> value;
  std::vector<std::array<std::complex<double>, 10>> derivative;
};

struct FieldResult {
  Orbit orbit;
  Settings settings;
  FieldRequest request;
  double omega = 0;                   ///< for a single frequency
  std::array<double, 2> worldtube{};  ///< the puncture is zero outside these radii
  int puncture_order = 0;
  FieldProfile retarded;
  FieldProfile puncture;
  FieldProfile residual;   ///< retarded less puncture
  double error = 0;        ///< absolute, of any value and of r times any derivative
  bool converged = false;  ///< the error is within the tolerance of the largest field
};

/// Throws InputError for a request that `compute_field` would refuse.
void validate(const Orbit& orbit, const FieldRequest& request, const Settings& settings);

[[nodiscard]] FieldResult compute_field(const Orbit& orbit, const FieldRequest& request,
                                        const Settings& settings = {}, const Poll& poll = {});

/// The retarded field of every (l, m) up to lmax, on a product of times and radii. The modes with
/// m < 0 follow from h(l, -m) = (-1)^m conj(h(l, m)).
struct WholeFieldRequest {
  int lmax = 2;
  std::vector<double> times;
  std::vector<double> radii;   ///< as in FieldRequest
  bool hyperboloidal = false;  ///< the times are then values of t - K(r)
  int lmin = 0;
  std::vector<int> m{};  ///< only these; every m from 0 to l if empty
};

/// Each vector is indexed by time * radii + radius, and then by field (h_1 is at 0). On the
/// particle itself the derivatives are those just inside it.
struct MultipoleField {
  int l = 0;
  int m = 0;
  std::vector<std::array<std::complex<double>, 10>> value;
  std::vector<std::array<std::complex<double>, 10>> time_derivative;  ///< d/dt at fixed r
  std::vector<std::array<std::complex<double>, 10>> derivative;       ///< d/dr along the slice
  /// Absolute, of any value and of r times any d/dr. That of d/dt is within `error` / r, or
  /// `error` / r_max beyond the apoapsis r_max.
  double error = 0;
  /// The error is within the tolerance of the largest field: at these points, or at the particle.
  bool converged = false;
};

struct WholeFieldResult {
  Orbit orbit;
  Settings settings;
  WholeFieldRequest request;
  std::vector<MultipoleField> modes;  ///< by l, and then by m
  bool converged = false;             ///< every mode is
};

/// Throws InputError for a request that `compute_whole_field` would refuse.
void validate(const Orbit& orbit, const WholeFieldRequest& request, const Settings& settings);

/// Solves each frequency once, however many the times and radii. Of the settings, it takes the
/// tolerance and the solver.
[[nodiscard]] WholeFieldResult compute_whole_field(const Orbit& orbit,
                                                   const WholeFieldRequest& request,
                                                   const Settings& settings = {},
                                                   const Poll& poll = {});

}  // namespace apsis
