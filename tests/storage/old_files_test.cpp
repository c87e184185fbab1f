// The files in version-1 were written by the first Apsis that had their format, and must open in
// every later release: never write them again.

#include <catch2/catch.hpp>
#include <numbers>

#include "apsis/files.hpp"
#include "apsis/table.hpp"

namespace apsis::test {
namespace {

const std::filesystem::path version_1 = APSIS_OLD_FILES "/version-1";

// Unpublished mode-sum values of the conservative F^r at the periapsis, for p = 10.
constexpr double circular_force = 1.3389469458e-02;
constexpr double force_at_e_01 = 1.6067740374e-02;

TEST_CASE("a force file and a field file of version 1 still open") {
  const ForceResult force = read_force(version_1 / "force.h5");
  CHECK(force.orbit == Orbit{10, 0});
  CHECK(force.conservative.r(0) == Approx(circular_force).epsilon(1e-3));

  // The modes l = 2, m = +-2 carry all but half a percent of the flux of l = 2.
  const FieldResult field = read_fields(version_1 / "field.h5").at(0);
  const double flux =
      2 * std::norm(field.omega * field.retarded.value.at(0)[6]) / (64 * std::numbers::pi * 24);
  CHECK(flux == Approx(force.flux_by_l.at(2).energy_infinity).epsilon(5e-3));
}

TEST_CASE("a flux file of version 1 still opens") {
  const FluxResult flux = read_flux(version_1 / "flux.h5");
  const FluxResult of_force = read_flux(version_1 / "force.h5");
  CHECK(flux.orbit == of_force.orbit);
  CHECK(flux.flux.energy_infinity == Approx(of_force.flux.energy_infinity).epsilon(1e-3));
  CHECK(flux.amplitudes.size() == static_cast<std::size_t>(flux.modes));
}

TEST_CASE("a whole field of version 1 still opens") {
  const WholeFieldResult whole = read_whole_field(version_1 / "whole-field.h5");
  const FieldResult frequency = read_fields(version_1 / "field.h5").at(0);
  CHECK(whole.request.times == std::vector{0.0, 10.0});
  const MultipoleField& mode = whole.modes.at(0);
  const std::complex<double> rate(0, -frequency.omega);
  const std::complex<double> later = frequency.retarded.value.at(0)[6] * std::exp(10.0 * rate);
  CHECK(std::abs(mode.value.at(1)[6] - later) < 1e-8);
  CHECK(std::abs(mode.time_derivative.at(1)[6] - rate * later) < 1e-8);
}

TEST_CASE("a second-order file of version 1 still opens") {
  const SecondOrderResult result = read_second_order(version_1 / "second-order.h5");
  const Fluxes flux = read_flux(version_1 / "flux.h5").flux;
  CHECK(result.first_order.energy ==
        Approx(flux.energy_infinity + flux.energy_horizon).epsilon(1e-3));
  const auto& [bulk, redshift, displacement] = result.parts;
  CHECK(result.second_order.energy == Approx(bulk.energy + redshift.energy + displacement.energy));
  CHECK(std::ssize(result.by_test_l) == result.test_lmax + 1);
}

TEST_CASE("a table of version 1 still interpolates") {
  const Interpolated force = Table(version_1 / "table.h5").force({10, 0.1}, 0).conservative.r;
  CHECK(force.value == Approx(force_at_e_01).epsilon(1e-3));
  CHECK(std::abs(force.value - force_at_e_01) < force.error);
}

}  // namespace
}  // namespace apsis::test
