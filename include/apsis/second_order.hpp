#pragma once

// The orbit-averaged dissipative self-force at second order in the mass ratio eps = mu / M, with
// G = c = M = 1. docs/second-order.md gives the method, and what is checked and what only derived.

#include <complex>
#include <optional>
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

/// The same for the amplitudes of the waves up to l = `lmax`.
void validate(const Orbit& orbit, int lmax, const SecondOrderSettings& settings);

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

/// One (l, m, k) of the wave at infinity through second order, at fixed frequencies and fixed mass
/// of the hole. docs/second-order-waves.md states the origins of the phases and of time.
///
///   h+ - i hx = (mu / D) sum (A1 + eps A2) (-2)Y_lm exp(-i (m q_phi + k q_r))
///
/// Each mode stands for (l, -m, -k) too, whose amplitudes are (-1)^l times the conjugates. The two
/// together carry the flux eps^2 (F1 + eps F2). Errors are absolute.
struct SecondOrderAmplitude {
  int l = 0;
  int m = 0;
  int k = 0;
  double omega = 0;

  std::complex<double> first_order;   ///< A1
  std::complex<double> second_order;  ///< A2, the sum of the next three
  std::complex<double> quadratic;     ///< from the field's interaction with itself
  std::complex<double> particle;      ///< from the body's stress-energy, on its displaced orbit
  std::complex<double> slow;          ///< from the slow change of the orbit
  double second_order_error = 0;

  double flux = 0;        ///< F1 of the energy; that of angular momentum is m / omega times it
  double flux_ratio = 0;  ///< F2 / F1 of the energy, the sum of the next three
  double flux_ratio_quadratic = 0;
  double flux_ratio_particle = 0;
  double flux_ratio_slow = 0;
  double flux_ratio_error = 0;             ///< of this ratio and of the next
  double angular_momentum_flux_ratio = 0;  ///< F2 / F1 of the angular momentum
};

/// A flux at infinity, eps^2 (F1 + eps F2), summed over the modes up to the last l.
struct SecondOrderFlux {
  double first_order = 0;
  double second_order = 0;  ///< at fixed frequencies
  double second_order_error = 0;
};

struct SecondOrderAmplitudes {
  Orbit orbit;
  /// Of each mode's F2, relative to the largest F1 of its l; and of its omega A2, relative to the
  /// largest omega A1 or omega A2 of its l.
  double tolerance = 0;
  bool converged = false;  ///< that is met, and the check is passed
  std::vector<std::string> notes;
  int lmax = 0;        ///< the last l of the modes
  int field_lmax = 0;  ///< the last l of the first-order field
  /// What a change of the test field's gauge adds to an amplitude, relative to its terms. It should
  /// vanish, to its error.
  double pure_gauge = 0;
  double pure_gauge_error = 0;
  SecondOrderFlux energy;
  SecondOrderFlux angular_momentum;
  std::vector<SecondOrderAmplitude> modes;  ///< by l, then m >= 0, then k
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

  /// Only if they were asked for. `converged` and `notes` then cover them too.
  std::optional<SecondOrderAmplitudes> amplitudes;
};

/// Runs in the calling thread alone, and needs no launcher.
[[nodiscard]] SecondOrderResult compute_second_order(const Orbit& orbit,
                                                     const SecondOrderSettings& settings = {},
                                                     const Poll& poll = {});

/// The same with the amplitudes of the waves up to l = `lmax`.
[[nodiscard]] SecondOrderResult compute_second_order_with_amplitudes(
    const Orbit& orbit, int lmax, const SecondOrderSettings& settings = {}, const Poll& poll = {});

/// Those amplitudes without the losses.
[[nodiscard]] SecondOrderAmplitudes compute_second_order_amplitudes(
    const Orbit& orbit, int lmax, const SecondOrderSettings& settings = {}, const Poll& poll = {});

}  // namespace apsis
