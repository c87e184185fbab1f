#include <algorithm>
#include <catch2/catch.hpp>
#include <random>

#include "apsis/error.hpp"
#include "storage/scratch.hpp"
#include "table/comparison.hpp"
#include "table/resonance.hpp"
#include "table/synthetic_table.hpp"

namespace apsis::test {
namespace {

constexpr TableDomain wide{0.1, 24, 0, 0.7};

Table table_of(const ChebyshevGrid& grid,
               const std::function<ForceResult(const Orbit&)>& compute = synthetic_result,
               bool fluxes_alone = false) {
  const Scratch scratch;
  write_synthetic_table(scratch / "table.h5", grid, compute, fluxes_alone);
  return Table(scratch.path());
}

const Table& fine_table() {
  static const Table table = table_of({wide, 25, 21});
  return table;
}

/// Seeded, and crowded towards the separatrix and small e, where interpolation is hardest.
std::vector<Orbit> orbits_in(const TableDomain& domain, int count) {
  std::mt19937 random(3);
  std::uniform_real_distribution uniform;
  std::vector<Orbit> orbits;
  for (int i = 0; i < count; ++i) {
    const double gap =
        domain.smallest_gap * std::pow(domain.largest_gap / domain.smallest_gap, uniform(random));
    const double part = std::pow(uniform(random), 1 + 3 * (i % 2));
    orbits.push_back(orbit_at(gap, std::lerp(domain.smallest_e, domain.largest_e, part)));
  }
  return orbits;
}

/// The largest relative error, once it is checked that each estimate covers its error.
double checked_error(const Table& table, const Orbit& orbit) {
  CAPTURE(orbit.p, orbit.e);
  double worst = 0;
  const auto check = [&](const Interpolated& found, double exact, double size) {
    CHECK(std::abs(found.value - exact) <= found.error);
    worst = std::max(worst, std::abs((found.value - exact) / size));
  };
  const auto peak = synthetic_force(orbit, 0);
  for (const double chi : {0.0, 0.4, 2.0, 3.3}) {
    const auto found = table.force(orbit, chi);
    const auto exact = synthetic_force(orbit, chi);
    const double r = orbit.p / (1 + orbit.e * std::cos(chi));
    const auto check_part = [&](const auto& part, const auto& truth, double size) {
      check(part.t, truth.t, size);
      check(part.r, truth.r, size);
      check(part.phi, truth.phi, size / r);
    };
    check_part(found.conservative, exact.conservative, peak.conservative.r);
    check_part(found.dissipative, exact.dissipative, r * peak.dissipative.phi);
  }
  const ForceResult exact = synthetic_result(orbit);
  const InterpolatedFluxes flux = table.fluxes(orbit);
  for (const auto& [found, truth] :
       {std::pair{flux.energy_infinity, exact.flux.energy_infinity},
        {flux.energy_horizon, exact.flux.energy_horizon},
        {flux.angular_momentum_infinity, exact.flux.angular_momentum_infinity},
        {flux.angular_momentum_horizon, exact.flux.angular_momentum_horizon},
        {table.redshift(orbit), exact.redshift},
        {table.alpha(orbit), exact.alpha}}) {
    check(found, truth, truth);
  }
  return worst;
}

double checked_error(const Table& table) {
  double worst = 0;
  for (const Orbit& orbit : orbits_in(table.domain(), 40)) {
    worst = std::max(worst, checked_error(table, orbit));
  }
  return worst;
}

TEST_CASE("interpolation converges exponentially, within its error estimate") {
  const double coarse = checked_error(table_of({wide, 7, 6}));
  const double medium = checked_error(table_of({wide, 13, 11}));
  const double fine = checked_error(fine_table());
  CAPTURE(coarse, medium, fine);
  CHECK(medium < coarse / 30);
  CHECK(fine < medium / 1000);
  CHECK(fine < 1e-6);
}

TEST_CASE("the estimate holds on the smallest grid, and on one away from e = 0") {
  CHECK(checked_error(table_of({{4, 6, 0, 0.1}, 3, 3})) < 0.05);
  CHECK(checked_error(table_of({{1, 10, 0.2, 0.5}, 13, 9})) < 1e-5);
}

TEST_CASE("the estimate covers noise in the stored orbits") {
  std::mt19937 random(4);
  const auto noisy = [&](const Orbit& orbit) {
    ForceResult result = synthetic_result(orbit);
    const auto disturb = [&](double& value) {
      const double error = 1e-4 * std::abs(value);
      value += error * std::uniform_real_distribution(-1.0, 1.0)(random);
      return error;
    };
    result.conservative.error += disturb(result.conservative.r.cosine[0]);
    result.flux_error.energy_infinity = disturb(result.flux.energy_infinity);
    result.alpha_error = disturb(result.alpha);
    return result;
  };
  const double worst = checked_error(table_of({wide, 17, 17}, noisy));
  CHECK(worst > 1e-5);
  CHECK(worst < 1e-3);
}

TEST_CASE("the force has the averages of the table's rates, even on a coarse grid") {
  const Table table = table_of({wide, 9, 7});
  for (const Orbit orbit : {Orbit{6.9, 0.35}, {14, 0.66}, {9, 0.2}}) {
    const Comparison found = compare(table, synthetic_result(orbit));
    CHECK(found.p_rate.found > 1e-7);
    CHECK(found.p_rate_of_force == Approx(found.p_rate.found).epsilon(1e-3));
    CHECK(found.e_rate_of_force == Approx(found.e_rate.found).epsilon(1e-2));
  }
}

TEST_CASE("terms that are not smooth across a resonance are found and kept") {
  // Of the size seen in the real force, where polynomials alone err by 3e-5.
  const auto resonant = [](const Orbit& orbit) {
    ForceResult result = synthetic_result(orbit);
    const OrbitConstants geodesic = constants(orbit);
    const double z = geodesic.azimuthal_frequency / geodesic.radial_frequency - 2;
    const double size = 0.03 * z * z * orbit.e * orbit.e * (1 + orbit.e);
    auto& conservative = result.conservative.r.cosine;
    conservative.resize(std::max<std::size_t>(conservative.size(), 3));
    conservative[2] += size * std::log(std::abs(z)) * std::pow(orbit.p, -2);
    return result;
  };
  const Table table = table_of({wide, 25, 17}, resonant);
  for (const double e : {0.1, 0.3, 0.6}) {
    for (const double gap : {1.0, 1.2, 1.4, 1.6, 1.8}) {
      const Difference found = compare(table, resonant(orbit_at(gap, e))).conservative;
      CHECK(found.found < 1e-6);
      CHECK(found.covered());
    }
  }
}

TEST_CASE("the resonant terms have the right frequencies and derivatives") {
  const Orbit orbit = GENERATE(Orbit{6.9, 0.35}, Orbit{9, 0.01});
  const OrbitConstants geodesic = constants(orbit);
  CHECK(frequency_ratio(orbit).value ==
        Approx(geodesic.azimuthal_frequency / geodesic.radial_frequency).epsilon(1e-13));
  for (const ResonantForm form : {ResonantForm::conservative, ResonantForm::dissipative}) {
    const auto term = [&](double dp, double de) {
      return resonant_term(form, frequency_ratio({orbit.p + dp, orbit.e + de}), 2);
    };
    CHECK(term(0, 0).d_dp == Approx((term(1e-5, 0).value - term(-1e-5, 0).value) / 2e-5));
    CHECK(term(0, 0).d_de == Approx((term(0, 1e-5).value - term(0, -1e-5).value) / 2e-5));
  }
}

TEST_CASE("the derivatives are those of the function") {
  const Orbit orbit = GENERATE(Orbit{7.0, 0.3}, Orbit{12, 0.02}, Orbit{25, 0.65});
  const auto check = [&](const Interpolated& found, const auto& exact) {
    const double h = 1e-5;
    const double size = std::abs(found.value);
    const double d_dp = exact({orbit.p + h, orbit.e}) - exact({orbit.p - h, orbit.e});
    const double d_de = exact({orbit.p, orbit.e + h}) - exact({orbit.p, orbit.e - h});
    CHECK(found.d_dp == Approx(d_dp / (2 * h)).epsilon(1e-5).margin(1e-6 * size));
    CHECK(found.d_de == Approx(d_de / (2 * h)).epsilon(1e-5).margin(1e-5 * size));
  };
  const Table& table = fine_table();
  check(table.force(orbit, 1).conservative.r,
        [](const Orbit& at) { return synthetic_force(at, 1).conservative.r; });
  check(table.force(orbit, 1).dissipative.r,
        [](const Orbit& at) { return synthetic_force(at, 1).dissipative.r; });
  check(table.fluxes(orbit).energy_infinity,
        [](const Orbit& at) { return synthetic_result(at).flux.energy_infinity; });
  check(table.alpha(orbit), [](const Orbit& at) { return synthetic_result(at).alpha; });
  check(table.rates(orbit).e, [&](const Orbit& at) { return table.rates(at).e.value; });
}

TEST_CASE("the rates change E and L as the fluxes say") {
  const Orbit orbit = GENERATE(Orbit{6.8, 0.3}, Orbit{10, 0}, Orbit{12, 0.05}, Orbit{25, 0.65});
  const AveragedRates rates = fine_table().rates(orbit);
  const double step = 1e-4 / rates.p.value;
  const auto after = [&](double t) {
    return constants({orbit.p + t * rates.p.value, orbit.e + t * rates.e.value});
  };
  const Fluxes flux = synthetic_result(orbit).flux;
  CHECK((after(-step).energy - after(step).energy) / (2 * step) ==
        Approx(flux.energy_infinity + flux.energy_horizon).epsilon(1e-6));
  CHECK((after(-step).angular_momentum - after(step).angular_momentum) / (2 * step) ==
        Approx(flux.angular_momentum_infinity + flux.angular_momentum_horizon).epsilon(1e-6));
}

TEST_CASE("harmonics and de/dt vanish with the right power of e") {
  const Table& table = fine_table();
  const double p = GENERATE(6.5, 10.0, 29.0);
  const auto harmonics = [&](double e) { return table.series({p, e}).conservative.value.r.cosine; };
  for (std::size_t n = 1; n <= 4; ++n) {
    CHECK(harmonics(2e-9)[n] / harmonics(1e-9)[n] == Approx(std::pow(2, n)).epsilon(1e-5));
  }
  const double slope = synthetic_result({p, 1e-4}).conservative.r.cosine[1] / 1e-4;
  CHECK(harmonics(1e-12)[1] / 1e-12 == Approx(slope).epsilon(1e-6));
  CHECK(table.rates({p, 1e-12}).e.value / 1e-12 ==
        Approx(table.rates({p, 1e-4}).e.value / 1e-4).epsilon(1e-5));

  const Orbit circular{p, 0};
  CHECK(table.rates(circular).e.value == 0);
  CHECK(table.force(circular, 0.3).conservative.r.value ==
        table.force(circular, 2).conservative.r.value);
  CHECK(table.force(circular, 1).dissipative.r.value == 0);
  const Interpolated even = table.fluxes(circular).energy_infinity;
  CHECK(std::abs(even.d_de) < 1e-5 * even.value);
}

TEST_CASE("the total series is the sum of the parts") {
  const auto [conservative, dissipative] = fine_table().force({8, 0.5}, 5);
  const ForceSeries total = fine_table().total_series({8, 0.5});
  CHECK(total.t(5) == Approx(conservative.t.value + dissipative.t.value).epsilon(1e-13));
  CHECK(total.r(5) == Approx(conservative.r.value + dissipative.r.value).epsilon(1e-13));
  CHECK(total.phi(5) == Approx(conservative.phi.value + dissipative.phi.value).epsilon(1e-13));
}

TEST_CASE("a table reaches its edges and refuses to go beyond") {
  const Table& table = fine_table();
  for (const Orbit edge :
       {Orbit{6.1, 0}, {6.7, 0.3}, {7.5, 0.7}, {30, 0}, {31.4, 0.7}, {10, 7 * 0.1}}) {
    CHECK(checked_error(table, edge) < 1e-6);
  }
  const Orbit outside =
      GENERATE(Orbit{6.7 - 1e-9, 0.3}, Orbit{30 + 1e-9, 0}, Orbit{10, 0.7 + 1e-12},
               Orbit{10, -1e-300}, Orbit{NAN, 0.1}, Orbit{10, NAN});
  CHECK_THAT(complaint<InputError>([&] { return table.force(outside, 0); }),
             Catch::Contains("6.1 + 2e <= p <= 30 + 2e"));
  CHECK_THROWS_AS(table.rates(outside), InputError);
  CHECK_THROWS_AS(table.force({10, 0.1}, INFINITY), InputError);
}

TEST_CASE("a table of fluxes has no force") {
  const Table table = table_of({wide, 5, 5}, synthetic_result, true);
  CHECK_FALSE(table.has_force());
  CHECK(table.rates({10, 0.3}).p.value < 0);
  CHECK_THROWS_AS(table.force({10, 0.3}, 0), InputError);
  CHECK_THROWS_AS(table.redshift({10, 0.3}), InputError);
}

TEST_CASE("combined tables give each part from the file that has it best") {
  const Scratch scratch;
  const auto doubled = [](const Orbit& orbit) {
    ForceResult result = synthetic_result(orbit);
    result.flux.energy_infinity *= 2;
    return result;
  };
  write_synthetic_table(scratch / "force.h5", {{1, 9, 0, 0.4}, 5, 5}, doubled);
  const ChebyshevGrid finer{{2, 20, 0, 0.5}, 13, 11};
  TableWriter writer(scratch / "fluxes.h5",
                     {.settings = {.tolerance = 1e-9, .lmax = {}, .puncture_order = {}},
                      .parts = {.force = false},
                      .grid = finer});
  for (const Orbit& orbit : finer.orbits()) writer.add(synthetic_result(orbit));
  writer.commit();

  const Table table = Table::combined(std::array{scratch / "force.h5", scratch / "fluxes.h5"});
  CHECK(table.domain() == TableDomain{2, 9, 0, 0.4});
  CHECK(table.fluxes({10, 0.3}).energy_infinity.value ==
        Approx(synthetic_result({10, 0.3}).flux.energy_infinity));
  CHECK(table.alpha({10, 0.3}).value == Table(scratch / "force.h5").alpha({10, 0.3}).value);
  CHECK_THAT(complaint<InputError>([&] {
               return table.amplitudes({10, 0.3});
             }),
             Catch::Contains("amplitudes = true"));
  CHECK_THAT(complaint<InputError>([&] {
               return table.second_order_rates({10, 0.3});
             }),
             Catch::Contains("second_order = true"));

  write_synthetic_table(scratch / "far.h5", {{10, 12, 0, 0.4}, 3, 3});
  CHECK_THAT(complaint<InputError>([&] {
               return Table::combined(std::array{scratch / "force.h5", scratch / "far.h5"});
             }),
             Catch::Contains("share no orbits"));
  CHECK_THROWS_AS(Table::combined({}), InputError);
}

TEST_CASE("a table's images are a copy that needs no file") {
  std::vector<TableImage> images = fine_table().images();
  const Table copy = Table::from_images(images);
  CHECK(copy.redshift({9, 0.2}).value == fine_table().redshift({9, 0.2}).value);
  CHECK(copy.identity() == fine_table().identity());
  CHECK(copy.identity() != table_of({wide, 3, 3}).identity());
  images[0].bytes.resize(images[0].bytes.size() / 2);
  CHECK_THROWS_AS(Table::from_images(images), FileError);
  CHECK_THROWS_AS(Table::from_images({{"empty", ""}}), FileError);
}

TEST_CASE("a refined grid holds the coarser one, bit for bit") {
  const auto [nodes, factor] = GENERATE(std::pair{5, 2}, std::pair{13, 2}, std::pair{9, 3});
  const int more = factor * (nodes - 1) + 1;
  const std::vector<Orbit> fine = ChebyshevGrid{wide, more, more}.orbits();
  for (const Orbit& orbit : ChebyshevGrid{wide, nodes, nodes}.orbits()) {
    CHECK(std::ranges::count(fine, orbit) == 1);
    CHECK(wide.contains(orbit));
  }
}

}  // namespace
}  // namespace apsis::test
