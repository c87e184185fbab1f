#pragma once

// The ten Barack-Lousto-Sago fields h_1..h_10 of one (l, m), anywhere outside the horizon.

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

}  // namespace apsis
