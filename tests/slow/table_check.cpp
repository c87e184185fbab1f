// Compares tables with direct runs at seeded random orbits off their grids, and prints the figures
// of docs/tables.md. It fails if a figure misses its target, or an error estimate falls short.
//
//   table_check force|waves|second-order [ORBITS [TABLE.h5 ...]]
//
// Without a table it takes those that come with Apsis.

#include <fmt/format.h>

#include <cstdio>
#include <ctime>
#include <random>

#include "apsis/error.hpp"
#include "table/actions.hpp"
#include "table/comparison.hpp"

namespace apsis::test {
namespace {

/// Even in e. Every other gap is even in its logarithm, so that the separatrix has its share.
Orbit random_orbit(const TableDomain& domain, int index, std::mt19937& random) {
  const auto uniform = [&] { return (static_cast<double>(random()) + 0.5) / 0x1p32; };
  const double e = std::lerp(domain.smallest_e, domain.largest_e, uniform());
  const double part = uniform();
  return orbit_at(index % 2 == 0 ? std::lerp(domain.smallest_gap, domain.largest_gap, part)
                                 : domain.smallest_gap *
                                       std::pow(domain.largest_gap / domain.smallest_gap, part),
                  e);
}

struct Figure {
  const char* name;
  double target;
  Difference difference;
};

FluxResult precise_fluxes(const Orbit& orbit) {
  Settings settings;
  settings.tolerance = 1e-11;
  settings.keep_modes = true;
  return compute_flux(orbit, settings);
}

std::vector<Figure> force_figures(const Table& table, const Orbit& orbit) {
  Settings settings;
  settings.tolerance = 1e-7;
  settings.method = Method::point_source;
  ForceResult direct = compute_force(orbit, settings);
  const FluxResult fluxes = precise_fluxes(orbit);
  direct.flux = fluxes.flux;
  direct.flux_error = fluxes.flux_error;
  const Comparison found = compare(table, direct);
  constexpr double no_estimate = std::numeric_limits<double>::infinity();
  return {{"Conservative force", 1e-5, found.conservative},
          {"Dissipative force", 1e-5, found.dissipative},
          {"Redshift", 1e-5, found.redshift},
          {"dp/dt from the averaged force", 1e-7, {found.p_rate_of_force, 0, no_estimate}},
          {"de/dt from the averaged force", 1e-7, {found.e_rate_of_force, 0, no_estimate}}};
}

std::vector<Figure> wave_figures(const Table& table, const Orbit& orbit) {
  const FluxResult direct = precise_fluxes(orbit);
  const auto [energy, momentum, no_action] = total(direct.flux);
  const Losses error = total(direct.flux_error);
  const Measured action =
      ActionChart(orbit).radial_loss({energy, error.energy}, {momentum, error.angular_momentum});
  const InterpolatedLosses lost = table.losses(orbit);
  const auto [p_rate, e_rate] = rate_differences(table.rates(orbit), direct);
  const Difference amplitudes = amplitude_difference(table, direct);
  const auto mismatch = [](double relative) { return relative * relative / 2; };
  return {{"Loss of energy", 1e-9, difference(lost.energy, energy, error.energy, energy)},
          {"Loss of angular momentum", 1e-9,
           difference(lost.angular_momentum, momentum, error.angular_momentum, momentum)},
          {"Loss of radial action", 1e-8,
           difference(lost.radial_action, action.value, action.error, action.value)},
          {"dp/dt", 1e-9, p_rate},
          {"de/dt", 1e-8, e_rate},
          {"Amplitudes", 1e-4, amplitudes},
          {"Mismatch", 1e-6, {mismatch(amplitudes.found), mismatch(amplitudes.estimate), 0}}};
}

/// F2 at fixed actions against F1, and the shifts against themselves.
std::vector<Figure> second_order_figures(const Table& table, const Orbit& orbit) {
  const SecondOrderResult direct = compute_second_order(orbit, {.tolerance = 1e-3});
  const InterpolatedLosses lost = table.second_order_losses(orbit);
  const auto loss = [&](const Interpolated& found, double Losses::*member) {
    return difference(found, direct.second_order_at_fixed_actions.*member,
                      direct.second_order_at_fixed_actions_error.*member,
                      direct.first_order.*member);
  };
  const InterpolatedShifts shifts = table.frequency_shifts(orbit);
  const auto shift = [&](const Interpolated& found, double FrequencyShifts::*member) {
    return difference(found, direct.frequency_shift.*member, direct.frequency_shift_error.*member,
                      std::abs(direct.frequency_shift.*member));
  };
  return {{"F2 of energy", 2e-3, loss(lost.energy, &Losses::energy)},
          {"F2 of angular momentum", 2e-3, loss(lost.angular_momentum, &Losses::angular_momentum)},
          {"F2 of radial action", 2e-3, loss(lost.radial_action, &Losses::radial_action)},
          {"dOmega_r", 1e-3, shift(shifts.radial, &FrequencyShifts::radial)},
          {"dOmega_phi", 1e-3, shift(shifts.azimuthal, &FrequencyShifts::azimuthal)}};
}

/// Of one query, in microseconds of CPU time, once the table has fitted what it needs.
template <class Query>
double cost_of(const Query& query) {
  constexpr int calls = 300;
  query();
  const std::clock_t start = std::clock();
  for (int call = 0; call < calls; ++call) query();
  return 1e6 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / calls;
}

void print_costs(const Table& table) {
  const TableDomain& domain = table.domain();
  for (const double part : {0.3, 0.7, 1.0}) {
    const Orbit orbit =
        orbit_at(std::lerp(domain.largest_gap, domain.smallest_gap, std::pow(part, 0.2)),
                 std::lerp(domain.smallest_e, domain.largest_e, part));
    fmt::print(
        "At p = {:.3g}, e = {:.2g}: the rates take {:.1f} us, and all amplitudes {:.0f} us.\n",
        orbit.p, orbit.e, cost_of([&] { return table.rates(orbit); }),
        cost_of([&] { return table.amplitudes(orbit); }));
  }
}

using Figures = std::vector<Figure> (*)(const Table&, const Orbit&);

bool check(const Table& table, Figures figures_at, int orbits) {
  std::vector<Figure> worst;
  bool passed = true;
  std::mt19937 random(2026);
  for (int index = 0; index < orbits; ++index) {
    const Orbit orbit = random_orbit(table.domain(), index, random);
    const std::vector<Figure> figures = figures_at(table, orbit);
    if (worst.empty()) worst = figures;
    fmt::print(stderr, "p = {:7.4f}, e = {:.4f}:", orbit.p, orbit.e);
    for (std::size_t i = 0; i < figures.size(); ++i) {
      const Difference& one = figures[i].difference;
      fmt::print(stderr, " {:.1e}/{:.0e}{}", one.found, one.estimate,
                 one.covered() ? "" : " (above its estimate)");
      passed = passed && one.covered() && one.found <= figures[i].target;
      worst[i].difference.found = std::max(worst[i].difference.found, one.found);
      worst[i].difference.estimate = std::max(worst[i].difference.estimate, one.estimate);
    }
    fmt::print(stderr, "\n");
  }
  fmt::print(
      "| Quantity | Target | Largest relative error | Largest estimate |\n|---|---|---|---|\n");
  for (const auto& [name, target, one] : worst) {
    fmt::print("| {} | {:.0e} | {:.0e} | {:.0e} |\n", name, target, one.found, one.estimate);
  }
  if (figures_at == wave_figures) print_costs(table);
  return passed;
}

Figures figures_named(std::string_view name) {
  if (name == "force") return force_figures;
  if (name == "waves") return wave_figures;
  if (name == "second-order") return second_order_figures;
  throw InputError("usage: table_check force|waves|second-order [ORBITS [TABLE.h5 ...]]");
}

}  // namespace
}  // namespace apsis::test

int main(int argc, char** argv) {
  try {
    const auto figures = apsis::test::figures_named(argc > 1 ? argv[1] : "");
    const std::vector<std::filesystem::path> paths(argv + std::min(argc, 3), argv + argc);
    const bool passed = apsis::test::check(apsis::table_or_default(paths), figures,
                                           argc > 2 ? std::stoi(argv[2]) : 20);
    fmt::print(stderr, "{}\n", passed ? "passed" : "FAILED");
    return passed ? 0 : 1;
  } catch (const std::exception& error) {
    fmt::print(stderr, "table_check: {}\n", error.what());
    return 1;
  }
}
