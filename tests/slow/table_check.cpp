// Compares a table with direct runs at seeded random orbits off its grid, and prints the figures of
// docs/tables.md. It fails if the force is out by 1e-5 or an averaged rate by 1e-7, or if an error
// estimate falls short.
//
//   table_check [TABLE.h5 [ORBITS]]

#include <fmt/format.h>

#include <cstdio>
#include <random>

#include "table/chebyshev_grid.hpp"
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

ForceResult direct_run(const Orbit& orbit) {
  Settings settings;
  settings.tolerance = 1e-7;
  settings.method = Method::point_source;
  ForceResult result = compute_force(orbit, settings);
  settings.tolerance = 1e-11;
  const FluxResult fluxes = compute_flux(orbit, settings);
  result.flux = fluxes.flux;
  result.flux_error = fluxes.flux_error;
  return result;
}

struct Figure {
  const char* name;
  Difference Comparison::*member;
  double target;
  Difference worst{};
};

bool check(const Table& table, int orbits) {
  std::array figures{Figure{"Conservative force", &Comparison::conservative, 1e-5},
                     Figure{"Dissipative force", &Comparison::dissipative, 1e-5},
                     Figure{"Redshift", &Comparison::redshift, 1e-5},
                     Figure{"Energy flux to infinity", &Comparison::energy_flux, 1e-7},
                     Figure{"dp/dt from the fluxes", &Comparison::p_rate, 1e-7},
                     Figure{"de/dt from the fluxes", &Comparison::e_rate, 1e-7}};
  double p_rate_of_force = 0;
  double e_rate_of_force = 0;
  bool passed = true;
  std::mt19937 random(2026);
  for (int index = 0; index < orbits; ++index) {
    const Orbit orbit = random_orbit(table.domain(), index, random);
    const Comparison comparison = compare(table, direct_run(orbit));
    fmt::print(stderr, "p = {:7.4f}, e = {:.4f}:", orbit.p, orbit.e);
    for (Figure& figure : figures) {
      const Difference& one = comparison.*figure.member;
      fmt::print(stderr, " {:.1e}{}", one.found, one.covered() ? "" : " (above its estimate)");
      passed = passed && one.covered() && one.found <= figure.target;
      figure.worst.found = std::max(figure.worst.found, one.found);
      figure.worst.estimate = std::max(figure.worst.estimate, one.estimate);
    }
    fmt::print(stderr, " {:.1e} {:.1e}\n", comparison.p_rate_of_force, comparison.e_rate_of_force);
    p_rate_of_force = std::max(p_rate_of_force, comparison.p_rate_of_force);
    e_rate_of_force = std::max(e_rate_of_force, comparison.e_rate_of_force);
  }
  fmt::print("| Quantity | Largest relative error | Largest estimate |\n|---|---|---|\n");
  for (const Figure& figure : figures) {
    fmt::print("| {} | {:.0e} | {:.0e} |\n", figure.name, figure.worst.found,
               figure.worst.estimate);
  }
  fmt::print("| dp/dt from the averaged force | {:.0e} | |\n", p_rate_of_force);
  fmt::print("| de/dt from the averaged force | {:.0e} | |\n", e_rate_of_force);
  return passed && p_rate_of_force <= 1e-7 && e_rate_of_force <= 1e-7;
}

}  // namespace
}  // namespace apsis::test

int main(int argc, char** argv) {
  try {
    const apsis::Table table(argc > 1 ? argv[1] : apsis::default_table_path());
    const bool passed = apsis::test::check(table, argc > 2 ? std::stoi(argv[2]) : 20);
    fmt::print(stderr, "{}\n", passed ? "passed" : "FAILED");
    return passed ? 0 : 1;
  } catch (const std::exception& error) {
    fmt::print(stderr, "table_check: {}\n", error.what());
    return 1;
  }
}
