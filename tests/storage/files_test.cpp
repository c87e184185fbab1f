#include "apsis/files.hpp"

#include <catch2/catch.hpp>
#include <chrono>
#include <limits>
#include <random>
#include <thread>

#include "apsis/error.hpp"
#include "storage/scratch.hpp"

namespace apsis::test {
namespace {

/// Calls `visit` on every real number of a result, for the tests to fill and to compare.
template <class Visit>
void each_number(ForceResult& result, Visit visit) {
  const auto fluxes = [&](Fluxes& flux) {
    for (double* x : {&flux.energy_infinity, &flux.energy_horizon, &flux.angular_momentum_infinity,
                      &flux.angular_momentum_horizon}) {
      visit(*x);
    }
  };
  const auto series = [&](FourierSeries& one) {
    for (double& x : one.cosine) visit(x);
    for (double& x : one.sine) visit(x);
  };
  const auto force = [&](ForceSeries& part) {
    for (FourierSeries* component : {&part.t, &part.r, &part.phi}) series(*component);
  };
  for (double* x :
       {&result.solver_disagreement, &result.conservative.error, &result.dissipative.error,
        &result.metric.error, &result.redshift, &result.redshift_error, &result.alpha,
        &result.alpha_error, &result.gauge_residual, &result.flux_balance}) {
    visit(*x);
  }
  fluxes(result.flux);
  fluxes(result.flux_error);
  for (Fluxes& flux : result.flux_by_l) fluxes(flux);
  force(result.conservative);
  force(result.dissipative);
  for (FourierSeries& component : result.metric.components) series(component);
  for (MultipoleContribution& term : result.by_l) {
    force(term.conservative);
    force(term.dissipative);
    visit(term.redshift);
  }
  for (ModeAmplitude& mode : result.amplitudes) {
    visit(mode.omega);
    fluxes(mode.flux);
    for (auto* boundary : {&mode.infinity, &mode.horizon}) {
      for (auto& field : *boundary) {
        for (double& x : reinterpret_cast<double(&)[2]>(field)) visit(x);
      }
    }
  }
}

std::vector<double> numbers_of(ForceResult result) {
  std::vector<double> all{result.orbit.p, result.orbit.e};
  each_number(result, [&](double x) { all.push_back(x); });
  return all;
}

ForceResult random_result() {
  const auto part = [](std::size_t size) -> ForceSeries {
    const std::vector<double> row(size);
    return {.t = {{}, row}, .r = {row, {}}, .phi = {row, row}};
  };
  ForceResult result;
  result.orbit = {.p = 10, .e = 0.3};
  result.settings = {1e-7, Method::automatic, Solver::spectral, 12, {}, true};
  result.notes = {"l = 1 is near-static", "χ is Greek"};
  result.lmax = 12;
  result.modes = 5'000'000'000;
  result.method = Method::point_source;
  result.puncture_order = 4;
  result.flux_by_l.resize(3);
  result.amplitudes = {{.l = 2, .m = 1, .k = -3, .flux = {}}, {.l = 3, .m = 0, .k = 4, .flux = {}}};
  result.conservative = {part(7)};
  result.dissipative = {part(9)};
  result.metric.components[2].sine.resize(4);
  result.by_l = {{part(2), part(0)}, {part(5), part(3)}};
  std::mt19937 random(1);
  each_number(result, [&](double& x) { x = std::normal_distribution()(random); });
  return result;
}

TEST_CASE("a force file gives back what was written") {
  const Scratch scratch;
  const ForceResult written = random_result();
  write_force(scratch / "force.h5", written);
  const ForceResult read = read_force(scratch / "force.h5");
  CHECK(numbers_of(read) == numbers_of(written));
  CHECK(read.settings == written.settings);
  CHECK(read.notes == written.notes);
  CHECK_FALSE(read.converged);
  CHECK(read.lmax == 12);
  CHECK(read.modes == written.modes);
  CHECK(read.method == Method::point_source);
  CHECK(read.puncture_order == 4);
  CHECK(read.conservative.t.cosine.empty());
  CHECK(read.amplitudes[0].l == 2);
  CHECK(read.amplitudes[0].m == 1);
  CHECK(read.amplitudes[0].k == -3);
  CHECK(read_flux(scratch / "force.h5").flux.energy_horizon == written.flux.energy_horizon);

  write_flux(scratch / "flux.h5", written);
  CHECK(read_flux(scratch / "flux.h5").amplitudes[1].horizon == written.amplitudes[1].horizon);
  CHECK_THROWS_AS(read_force(scratch / "flux.h5"), FileError);
}

TEST_CASE("equal results give equal bytes, whenever they are written") {
  const Scratch scratch;
  write_force(scratch / "first.h5", random_result());
  std::this_thread::sleep_for(std::chrono::milliseconds(1100));  // HDF5 stamps whole seconds
  write_force(scratch / "second.h5", random_result());
  CHECK((scratch.read("first.h5") == scratch.read("second.h5")));
}

TEST_CASE("a flipped bit or a lost end never reads as another number") {
  const Scratch scratch;
  const ForceResult written = random_result();
  write_force(scratch / "force.h5", written, 4);
  const std::string bytes = scratch.read("force.h5");
  std::mt19937 random(2);
  int noticed = 0;
  for (int trial = 0; trial < 200; ++trial) {
    std::string damaged = bytes;
    const std::size_t at = random() % bytes.size();
    damaged[at] = static_cast<char>(damaged[at] ^ (1 << (random() % 8)));
    if (trial % 20 == 0) damaged.resize(at);
    CAPTURE(trial, at);
    try {
      const ForceResult read = read_force(scratch.write("damaged.h5", damaged));
      CHECK(numbers_of(read) == numbers_of(written));  // the bit was in padding
      CHECK(read.notes == written.notes);
    } catch (const FileError& error) {
      CHECK_THAT(error.what(), Catch::Contains("damaged.h5"));
      ++noticed;
    }
  }
  CHECK(noticed > 100);
}

TEST_CASE("a field file keeps several modes, and null infinity") {
  const Scratch scratch;
  std::vector<FieldResult> modes(2);
  for (FieldResult& mode : modes) {
    mode.orbit = {.p = 10, .e = 0.3};
    mode.request.radii = {2, 7.5, std::numeric_limits<double>::infinity()};
    mode.worldtube = {5, 20};
    for (FieldProfile* profile : {&mode.retarded, &mode.puncture, &mode.residual}) {
      profile->value.resize(3);
      profile->derivative.resize(3);
    }
  }
  modes[0].request.k = -2;
  modes[0].omega = 0.02;
  modes[0].puncture.derivative[1][9] = {1.5, -2.5};
  modes[1].request.time = 12.5;
  modes[1].request.hyperboloidal = true;
  modes[1].residual.value[2][0] = {0, 3};
  write_fields(scratch / "field.h5", modes);

  const std::vector<FieldResult> read = read_fields(scratch / "field.h5");
  REQUIRE(read.size() == 2);
  for (std::size_t i = 0; i < read.size(); ++i) {
    CHECK(read[i].orbit == modes[i].orbit);
    CHECK(read[i].request.k == modes[i].request.k);
    CHECK(read[i].request.time == modes[i].request.time);
    CHECK(read[i].request.radii == modes[i].request.radii);
    CHECK(read[i].request.hyperboloidal == modes[i].request.hyperboloidal);
    CHECK(read[i].omega == modes[i].omega);
    CHECK(read[i].worldtube == modes[i].worldtube);
    CHECK(read[i].puncture.derivative == modes[i].puncture.derivative);
    CHECK(read[i].residual.value == modes[i].residual.value);
  }
  modes[1].orbit.e = 0.4;
  CHECK_THROWS_AS(write_fields(scratch / "field.h5", modes), InputError);
}

}  // namespace
}  // namespace apsis::test
