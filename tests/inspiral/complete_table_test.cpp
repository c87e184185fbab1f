// The complete method on the tables that come with Apsis, against what is known by other means.

#include <complex>

#include "inspiral/flow.hpp"
#include "inspiral/losses.hpp"
#include "support/gauss.hpp"

namespace apsis::test {
namespace {

const Table& all_tables() {
  static const Table table = default_table();
  return table;
}

constexpr CompleteSettings first_order_terms{.second_order_losses = false};

/// The tables' first order, with a second-order flux on circular orbits given as the model 1PAT1
/// takes it: F2 / F1 in the symmetric ratio, at fixed frequency.
struct CircularLosses : LossModel {
  std::function<double(double p)> flux_ratio;

  [[nodiscard]] AveragedRates rates(const Orbit& orbit) const override {
    return all_tables().rates(orbit);
  }
  [[nodiscard]] InterpolatedShifts frequency_shifts(const Orbit& orbit) const override {
    return all_tables().frequency_shifts(orbit);
  }
  /// dL/dt at fixed m1 and frequency, and then at fixed L.
  [[nodiscard]] AveragedRates second_order_rates(const Orbit& orbit) const override {
    const Interpolated loss = all_tables().losses(orbit).angular_momentum;
    const double power = -2 * orbit.p / 3 * loss.d_dp / loss.value;  // of Omega in that loss
    const double shift = frequency_shifts(orbit).azimuthal.value * std::pow(orbit.p, 1.5);
    return {{rates(orbit).p.value * (flux_ratio(orbit.p) - 3 + power * (1 + shift))}, {}};
  }
  [[nodiscard]] bool has_second_order() const override { return true; }
  [[nodiscard]] bool has_frequency_shifts() const override { return true; }
  [[nodiscard]] TableDomain domain() const override { return all_tables().domain(); }
};

/// dOmega/dt of 1PAT1: Wardell et al., Phys. Rev. Lett. 130, 241402 (2023), with the binding energy
/// of the first law. It takes the redshift itself, and not the frequency shifts.
double chirp_of_1pat1(double omega, double nu, double flux_ratio) {
  const auto binding = [](double x) {
    const Interpolated U = all_tables().redshift({1 / x, 0});
    const double root = std::sqrt(1 - 3 * x);
    const double z = -U.value * root * root + x / root;
    const double dz_dx =
        U.d_dp * root * root / (x * x) + 3 * U.value + (1 - 1.5 * x) / (root * root * root);
    return z / 2 - x / 3 * dz_dx - 1 + root + x * (7 - 24 * x) / (6 * root * root * root);
  };
  const double x = std::pow(omega, 2.0 / 3);
  const double slope = (binding(x + 1e-5) - binding(x - 1e-5)) / 2e-5;
  const double factor = std::pow(1 - 3 * x, 1.5) / (1 - 6 * x);
  const double flux = all_tables().losses({1 / x, 0}).energy.value;
  return 3 * nu * std::sqrt(x) * factor * flux * (1 + nu * (flux_ratio + 2 * factor * slope));
}

/// Omega_r and Omega_phi as one complex number, so that the cross product of two is at hand.
using Pair = std::complex<double>;
double cross(Pair a, Pair b) { return (std::conj(a) * b).imag(); }

Pair frequencies_of(const Orbit& orbit) {
  return {constants(orbit).radial_frequency, constants(orbit).azimuthal_frequency};
}

Pair slope_of(const Orbit& orbit, double dp, double de) {
  constexpr double h = 1e-5;
  return (frequencies_of({orbit.p + h * dp, orbit.e + h * de}) -
          frequencies_of({orbit.p - h * dp, orbit.e - h * de})) /
         (2 * h);
}

/// Where d(Omega_r, Omega_phi) / d(p, e) is singular.
Orbit fold_at(double e) {
  const auto sign = [&](double p) {
    return cross(slope_of({p, e}, 1, 0), slope_of({p, e}, 0, 1)) > 0;
  };
  return {inspiral::last_good(6.1 + 2 * e, 8, [&](double p) { return sign(p) == sign(8); }), e};
}

/// The change of a distant observer's frequencies by the conservative force, per unit mass ratio,
/// at fixed turning points.
Pair shift_by_integration(const Orbit& orbit) {
  constexpr double eps = 1e-7;
  const InterpolatedSeries force = all_tables().series(orbit).conservative;
  CustomForce conservative;
  conservative.first = [&](const OrbitState& x) {
    // The osculating e swings by about eps, which is not small beside a small e.
    const auto component = [&](FourierSeries ForceSeries::*of) {
      return (force.value.*of)(x.chi()) + (x.e - orbit.e) * (force.d_de.*of)(x.chi());
    };
    return Acceleration{component(&ForceSeries::r), component(&ForceSeries::phi)};
  };
  conservative.clock = [alpha = all_tables().alpha(orbit).value](const Orbit&) { return alpha; };
  const auto at = [&](double t) {
    return evolve(conservative, {orbit}, eps, osculating, at_times({t}), {.tolerance = 1e-13}).end;
  };
  const double turn = 2 * std::numbers::pi;
  const double pace = point_at(orbit, 1e-6).t / 1e-6;  // dt/dchi at periapsis
  double period = constants(orbit).radial_period;
  for (int iteration = 0; iteration < 3; ++iteration) period += pace * (turn - at(period).chi);

  const double inner = at(0).r;
  const double outer = at(period / 2).r;
  const Orbit same{2 * inner * outer / (inner + outer), (outer - inner) / (outer + inner)};
  return (Pair(turn, at(period).phi) / period - frequencies_of(same)) / eps;
}

}  // namespace

TEST_CASE("given the same F2, a circular inspiral is that of 1PAT1", "[.default-table]") {
  const Binary binary{1e-6, Expansion::symmetric};
  const double nu = binary.small_parameter();
  CircularLosses model;

  SECTION("in its published chirp") {
    // At r = 10 the package WaSABI has F2 = -2.18358e-5, and with nu = 0.1 it gives 7.86312e-6.
    model.flux_ratio = [](double) { return -2.18358e-5 / 6.15163168e-5; };
    const MeanState x = MeanMotion(model, {{10, 0}}, binary).at(0);
    const auto leading = [&](double omega) {
      return MeanMotion(model, {{std::pow(omega, -2.0 / 3), 0}}, binary, leading_order)
                 .at(0)
                 .omega_phi_rate /
             nu;
    };
    const double next = (x.omega_phi_rate / nu - leading(x.omega_phi)) / nu;
    CHECK(0.1 * leading(std::pow(10, -1.5)) + 0.01 * next == Approx(7.86312e-6).epsilon(1e-5));
  }
  SECTION("in the phase of a whole inspiral") {
    model.flux_ratio = [](double p) { return -35 / (12 * p); };
    const MeanMotion motion(model, {{20, 0}}, binary, {.margin = 0.5});
    const MeanState end = last_state(motion);
    double phase = 0;
    for (const auto [log_omega, weight] :
         gauss_rule(std::log(motion.at(0).omega_phi), std::log(end.omega_phi))) {
      const double omega = std::exp(log_omega);
      phase += weight * omega * omega /
               chirp_of_1pat1(omega, nu, model.flux_ratio(std::pow(omega, -2.0 / 3)));
    }
    CHECK(end.q_phi > 1e7);
    CHECK(end.q_phi == Approx(phase).epsilon(0).margin(2e-3));
  }
}

TEST_CASE("the frequency shifts are those of direct integration under the conservative force",
          "[.default-table]") {
  // The force does not tell the actions, part of which lie in the field, and another label for the
  // orbit changes the shifts by any mix of dOmega/dp and dOmega/de. But on the edges of the set of
  // frequencies those two are parallel, and the shift across the edge is free of the label. There
  // are two such edges: the circular orbits, and the fold near the separatrix.
  const Orbit orbit =
      GENERATE(Orbit{7, 2e-3}, Orbit{10, 2e-3}, Orbit{25, 2e-3}, fold_at(0.05), fold_at(0.15));
  CAPTURE(orbit.p, orbit.e);
  const MeanRates rates = mean_rates(*table_losses(all_tables()), orbit, {1e-3}, first_order_terms);
  const Pair shift = (Pair(rates.q_r, rates.q_phi) - frequencies_of(orbit)) / 1e-3;
  const Pair edge = slope_of(orbit, 1, 0) / std::abs(slope_of(orbit, 1, 0));
  // The part across the edge passes through zero near p = 7, so the whole shift sets the scale.
  CHECK(std::abs(cross(edge, shift - shift_by_integration(orbit))) < 1e-4 * std::abs(shift));
}

TEST_CASE("a wide eccentric orbit has the post-Newtonian L at its frequencies",
          "[.default-table]") {
  // Trestini, arXiv:2511.10735, through 3PN: at (30, 0.5) L1 / L0 = -0.04403 +- 1.3e-4 in nu.
  const Binary binary{1e-6, Expansion::symmetric};
  const Orbit orbit{30, 0.5};
  const MeanRates rates = mean_rates(*table_losses(all_tables()), orbit, binary, first_order_terms);
  // The geodesic that has the same frequencies.
  const Pair shift = Pair(rates.q_r, rates.q_phi) - frequencies_of(orbit);
  const Pair by_p = slope_of(orbit, 1, 0);
  const Pair by_e = slope_of(orbit, 0, 1);
  const Orbit same{orbit.p + cross(shift, by_e) / cross(by_p, by_e),
                   orbit.e + cross(by_p, shift) / cross(by_p, by_e)};
  const double ratio = constants(orbit).angular_momentum / constants(same).angular_momentum - 1;
  CHECK(ratio / binary.small_parameter() == Approx(-0.04403).margin(1.3e-4));
}

TEST_CASE("a table's derivatives change neither the inspiral nor its errors", "[.default-table]") {
  const MeanStart start{GENERATE(Orbit{12, 0.5}, Orbit{32, 0.7}, Orbit{9, 1e-3})};
  const MeanMotion by_differences(CircularLosses(), start, {1e-6}, first_order_terms);
  const MeanMotion motion(*table_losses(all_tables()), start, {1e-6}, first_order_terms);
  const double t = 0.999 * motion.span().latest;
  CHECK(motion.at(t).q_phi == Approx(by_differences.at(t).q_phi).epsilon(1e-12));
  CHECK(motion.errors(t).q_phi == Approx(by_differences.errors(t).q_phi).epsilon(0.05));
}

TEST_CASE("with the default tables, the adiabatic terms give the method 0pa", "[.default-table]") {
  const Orbit start{9, 0.3};
  const Inspiral old = evolve(*table_force(all_tables()), {start}, 1e-5, adiabatic, evenly(2, 1e6),
                              {.tolerance = 1e-9, .margin = 1});
  const MeanState now =
      MeanMotion(*table_losses(all_tables()), {start}, {1e-5}, leading_order).at(old.end.t);
  CHECK(now.p == Approx(old.end.p).epsilon(1e-7));
  CHECK(now.q_phi == Approx(old.end.q_phi).epsilon(1e-7));
}

}  // namespace apsis::test
