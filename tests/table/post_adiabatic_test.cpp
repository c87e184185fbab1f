#include <catch2/catch.hpp>

#include "apsis/error.hpp"
#include "storage/scratch.hpp"
#include "table/actions.hpp"
#include "table/synthetic_table.hpp"

namespace apsis::test {
namespace {

const Table& force_table() {
  static const Table table(default_table_path());
  return table;
}

/// J_r = (E - Omega_phi L - 1 / U0) / Omega_r
double radial_action(const Orbit& orbit) {
  const OrbitConstants is = constants(orbit);
  return (is.energy - is.azimuthal_frequency * is.angular_momentum - 1 / is.redshift) /
         is.radial_frequency;
}

/// By central differences, along the direction (dp, de).
double difference_along(const Orbit& orbit, double dp, double de,
                        const std::function<double(const Orbit&)>& function) {
  const double step = 1e-4 * std::min(gap_of(orbit), orbit.e) / std::hypot(dp, de);
  return (function({orbit.p + step * dp, orbit.e + step * de}) -
          function({orbit.p - step * dp, orbit.e - step * de})) /
         (2 * step);
}

TEST_CASE("the chart of the actions has the derivatives of the geodesic") {
  const Orbit orbit = GENERATE(Orbit{6.8, 0.3}, Orbit{10, 0.1}, Orbit{25, 0.7});
  const ActionChart chart(orbit);
  const auto slope = [&](double OrbitConstants::*member) {
    return difference_along(orbit, 1, chart.de_dp,
                            [member](const Orbit& at) { return constants(at).*member; });
  };
  CHECK(chart.redshift == Approx(constants(orbit).redshift).epsilon(1e-13));
  CHECK(chart.radial_frequency == Approx(constants(orbit).radial_frequency).epsilon(1e-13));
  CHECK(difference_along(orbit, 1, chart.de_dp, radial_action) == Approx(0).margin(1e-7));
  CHECK(difference_along(orbit, 0, 1, radial_action) == Approx(2 * orbit.e * chart.dj_de2));
  CHECK(slope(&OrbitConstants::angular_momentum) == Approx(chart.dl_dp));
  CHECK(slope(&OrbitConstants::azimuthal_frequency) == Approx(chart.azimuthal_slope()));
}

// Unpublished values of an independent calculation, from the conservative force and not from the
// slope of the redshift.
TEST_CASE("the redshift gives the frequency shifts of the conservative force") {
  const auto [orbit, radial, azimuthal] = GENERATE(table<Orbit, double, double>(
      {{{10, 0.1}, -1.606923e-02, -3.826182e-02}, {{10, 0.3}, -1.499142e-02, -3.709227e-02}}));
  const InterpolatedShifts shifts = force_table().frequency_shifts(orbit);
  CHECK(shifts.radial.value == Approx(radial).epsilon(2e-5));
  CHECK(shifts.azimuthal.value == Approx(azimuthal).epsilon(2e-5));
  CHECK(force_table().frequency_shifts({7, 0}).azimuthal.value ==
        Approx(-1.415245e-01).epsilon(2e-5));
}

TEST_CASE("the shifts and the loss of J_r have limits on circular orbits") {
  const double p = GENERATE(6.5, 10.0, 29.0);
  const Table& table = force_table();
  CHECK(table.frequency_shifts({p, 0}).radial.value ==
        Approx(table.frequency_shifts({p, 3e-3}).radial.value).epsilon(1e-3));
  for (const double e : {0.0, 3e-4, 1e-3}) {
    const Interpolated near = table.frequency_shifts({p, e}).radial;
    const auto further = [&](double at) { return table.frequency_shifts({p, at}).radial.value; };
    const double even = std::lerp(further(0.01), further(0.02), (e * e - 1e-4) / 3e-4);
    CHECK(std::abs(near.value - even) < near.error);
  }
  CHECK(table.losses({p, 0}).radial_action.value == 0);
  CHECK(table.losses({p, 1e-9}).radial_action.value / 1e-18 ==
        Approx(table.losses({p, 3e-3}).radial_action.value / 9e-6).epsilon(1e-3));
}

/// A made-up theory whose losses at fixed J_r are F1 (1 - eps (1 + 2 / p)): that of L at the same
/// Omega_phi, and that of J_r at one that moves with the last stable orbit. Its F2 at fixed actions
/// is found by differences of F1 in the shipped table.
SecondOrderResult made_up_second_order(const Orbit& orbit) {
  const Table& table = force_table();
  const ActionChart chart(orbit);
  const InterpolatedLosses first = table.losses(orbit);
  const InterpolatedShifts shifts = table.frequency_shifts(orbit);
  const auto second = [&](Interpolated InterpolatedLosses::*loss, double moving) {
    const double dp =
        (shifts.azimuthal.value - moving * chart.azimuthal_frequency) / chart.azimuthal_slope();
    const double step = 1e-5;
    const Orbit moved{orbit.p + step, orbit.e + step * chart.de_dp};
    const Orbit back{orbit.p - step, orbit.e - step * chart.de_dp};
    return -(1 + 2 / orbit.p) * (first.*loss).value +
           dp * ((table.losses(moved).*loss).value - (table.losses(back).*loss).value) / (2 * step);
  };
  SecondOrderResult result;
  result.orbit = orbit;
  result.converged = true;
  result.first_order = {first.energy.value, first.angular_momentum.value,
                        first.radial_action.value};
  result.second_order_at_fixed_actions = {0, second(&InterpolatedLosses::angular_momentum, 0),
                                          second(&InterpolatedLosses::radial_action, 0.2512)};
  result.frequency_shift = {orbit.e > 0 ? shifts.radial.value : 0, shifts.azimuthal.value};
  return result;
}

TEST_CASE("a coarse second-order table follows the pole at the separatrix") {
  const Scratch scratch;
  write_second_order_table(scratch / "second.h5", {{0.11, 24, 0, 0.69}, 9, 6},
                           made_up_second_order);
  const Table table = Table::combined(std::array{default_table_path(), scratch / "second.h5"});
  const Table alone(scratch / "second.h5");
  CHECK_FALSE(alone.has_fluxes());
  CHECK_THROWS_AS(alone.fluxes({10, 0.1}), InputError);

  for (const Orbit orbit : {Orbit{6.14, 0.004}, {6.75, 0.3}, {7.5, 0.62}, {11, 0.2}, {24, 0.5}}) {
    CAPTURE(orbit.p, orbit.e);
    const SecondOrderResult exact = made_up_second_order(orbit);
    for (const auto& [found, truth] :
         {std::pair{&InterpolatedLosses::angular_momentum, &Losses::angular_momentum},
          {&InterpolatedLosses::radial_action, &Losses::radial_action}}) {
      const double wanted = exact.second_order_at_fixed_actions.*truth;
      const Interpolated loss = table.second_order_losses(orbit).*found;
      CHECK(std::abs(loss.value - wanted) < 5e-4 * std::abs(exact.first_order.*truth));
      CHECK(std::abs(loss.value - wanted) < loss.error);
      const Interpolated rough = alone.second_order_losses(orbit).*found;
      CHECK(std::abs(rough.value - wanted) < rough.error);
    }
    const AveragedRates rates = table.second_order_rates(orbit);
    const auto rate_of = [&](const std::function<double(const Orbit&)>& function) {
      return difference_along(orbit, rates.p.value, rates.e.value, function);
    };
    const InterpolatedLosses lost = table.second_order_losses(orbit);
    CHECK(-rate_of([](const Orbit& at) { return constants(at).angular_momentum; }) ==
          Approx(lost.angular_momentum.value).epsilon(1e-4));
    if (orbit.e < 0.1) continue;  // where differences of J_r lose their digits
    CHECK(-rate_of(radial_action) == Approx(lost.radial_action.value).epsilon(1e-4));
  }
  CHECK(table.second_order_rates({8, 0}).e.value == 0);
}

}  // namespace
}  // namespace apsis::test
