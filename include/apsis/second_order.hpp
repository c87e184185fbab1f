#pragma once

// The orbit-averaged dissipative self-force at second order in the mass ratio eps = mu / M, with
// G = c = M = 1. docs/second-order.md gives the method, and what is checked and what only derived.

#include <string>
#include <vector>

#include "apsis/force.hpp"

namespace apsis {

struct SecondOrderSettings {
  /// Of each loss F2 at fixed actions, relative to its F1. Every cut and resolution follows from
  /// it.
  double tolerance = 1e-3;
};

/// Throws InputError if the orbit or the settings lie outside the limits of second order.
void validate(const Orbit& orbit, const SecondOrderSettings& settings);

/// Rates of loss, positive when carried away, through both boundaries together. In a distant
/// observer's time the body loses each at the rate eps^2 (F1 + eps F2).
struct Losses {
  double energy = 0;
  double angular_momentum = 0;
  double radial_action = 0;
};

/// At fixed actions the frequencies are Omega + eps dOmega; these are the dOmega. A circular orbit
/// has no radial action, so its radial shift and its losses of radial action are zero.
struct FrequencyShifts {
  double radial = 0;
  double azimuthal = 0;
};

/// The terms whose sum is F2 at fixed frequencies.
struct SecondOrderParts {
  Losses bulk;          ///< the field's interaction with itself
  Losses redshift;      ///< the change of the body's stress-energy by the regular field
  Losses displacement;  ///< the change of the orbit by the conservative force
};

/// Identities that the method does not impose. Each is a violation, relative to F1.
struct SecondOrderChecks {
  double pure_gauge = 0;    ///< F2 from the parts l = 0 and 1 of the test field
  double flux_balance = 0;  ///< the work of the test field on the body, less the fluxes
  double continuity = 0;    ///< the gap between the two sides of a mode at the particle
};

/// Errors are absolute. The values at fixed frequencies are not finite on the curve where the two
/// frequencies fail to label the orbit; for e = 0 they are along the circular orbits.
struct SecondOrderResult {
  Orbit orbit;
  double tolerance = 0;            ///< of F2 at fixed actions, relative to F1
  bool converged = false;          ///< that is met, and every check is passed
  std::vector<std::string> notes;  ///< what the user should know
  int lmax = 0;                    ///< the last l of the sum over the split factor
  int test_lmax = 0;               ///< the last l of the test field psi
  long long modes = 0;             ///< how many (l, m, k) went into the result

  Losses first_order;  ///< F1
  Losses first_order_error;
  Losses second_order;  ///< F2 at fixed frequencies
  Losses second_order_error;
  Losses second_order_at_fixed_actions;
  Losses second_order_at_fixed_actions_error;
  FrequencyShifts frequency_shift;
  FrequencyShifts frequency_shift_error;

  SecondOrderParts parts;
  std::vector<Losses> by_l;       ///< the regularised terms of the bulk's sum over l, in the tube
  std::vector<Losses> by_test_l;  ///< what each l of psi adds to F2 at fixed actions
  SecondOrderChecks checks;
};

/// Runs in the calling thread alone, and needs no launcher.
[[nodiscard]] SecondOrderResult compute_second_order(const Orbit& orbit,
                                                     const SecondOrderSettings& settings = {},
                                                     const Poll& poll = {});

}  // namespace apsis
