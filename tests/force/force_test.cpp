#include "apsis/force.hpp"

#include <algorithm>
#include <catch2/catch.hpp>
#include <cstdlib>
#include <numbers>
#include <random>

#include "apsis/error.hpp"
#include "force/flux.hpp"
#include "force/job.hpp"

using namespace apsis;

namespace {

Settings at(double tolerance, Method method = Method::automatic) {
  Settings settings;
  settings.tolerance = tolerance;
  settings.method = method;
  return settings;
}

/// The largest difference of F^t, F^r and r F^phi around the orbit.
double gap(const Orbit& orbit, const ForceSeries& one, const ForceSeries& other) {
  double worst = 0;
  for (int j = 0; j < 32; ++j) {
    const double chi = 0.1 * j;
    worst = std::max(
        {worst, std::abs(one.t(chi) - other.t(chi)), std::abs(one.r(chi) - other.r(chi)),
         orbit.p / (1 + orbit.e * std::cos(chi)) * std::abs(one.phi(chi) - other.phi(chi))});
  }
  return worst;
}

}  // namespace

// At chi = pi/4, from an unpublished independent calculation with errors of 4e-10 and 2e-12.
TEST_CASE("both methods give the force of (10, 0.3) within their reported errors") {
  const Method method = GENERATE(Method::automatic, Method::point_source);
  const ForceResult result = compute_force({10, 0.3}, at(1e-6, method));
  const double chi = std::numbers::pi / 4;
  const double r = point_at(result.orbit, chi).r;
  const auto check = [&](const ForcePart& part, double t, double radial, double phi, double error) {
    CHECK(std::abs(part.t(chi) - t) < part.error + error);
    CHECK(std::abs(part.r(chi) - radial) < part.error + error);
    CHECK(r * std::abs(part.phi(chi) - phi) < part.error + error);
  };
  check(result.conservative, 1.1615663491e-03, 1.9853936983e-02, -3.9410105901e-05, 4e-10);
  check(result.dissipative, -3.6785583700e-04, 1.1778534234e-03, -1.1252108225e-04, 2e-12);
  CHECK(result.converged);
  CHECK(result.method == (method == Method::automatic ? Method::effective_source : method));
  CHECK(result.conservative.error < 1e-6 * 2.3e-2);
  CHECK(result.dissipative.error < 1e-6 * 2.0e-3);
  CHECK(std::abs(result.redshift + 0.116801980424) < result.redshift_error + 8e-11);
  CHECK(std::abs(result.alpha - 0.111596477805) < 1e-12);
  CHECK(result.flux_balance < 1e-8);
  CHECK(result.solver_disagreement > 0);
  CHECK(result.solver_disagreement < 1e-8);
}

// Dolan, Nolan, Ottewill, Warburton and Wardell, Phys. Rev. D 91, 023009 (2015), Table III.
TEST_CASE("the circular redshift is the published one, and follows from the regular metric") {
  const ForceResult result = compute_force({7, 0}, at(1e-10));
  CHECK(std::abs(result.redshift + 0.22084752743224732) < std::min(result.redshift_error, 1e-11));
  const OrbitConstants c = constants(result.orbit);
  const double omega = c.azimuthal_frequency;
  const auto& h = result.metric.components;
  const double huu =
      c.redshift * c.redshift * (h[0](0) + 2 * omega * h[2](0) + omega * omega * h[6](0));
  CHECK(std::abs(c.redshift * (huu / 2 + result.alpha * c.energy * c.redshift) - result.redshift) <
        1e-10);
}

TEST_CASE("e = 1e-8 joins e = 0") {
  const ForceResult circular = compute_force({9, 0}, at(1e-8));
  const ForceResult nearly = compute_force({9, 1e-8}, at(1e-8));
  CHECK(nearly.converged);
  CHECK(gap({9, 0}, circular.conservative, nearly.conservative) < 1e-9);
  CHECK(gap({9, 0}, circular.dissipative, nearly.dissipative) < 1e-10);
  CHECK(std::abs(circular.redshift - nearly.redshift) < 1e-10);
}

TEST_CASE("reported errors cover the true ones on seeded orbits") {
  std::mt19937 random(4);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 3; ++trial) {
    const Orbit orbit{9 + 30 * unit(random), 0.4 * unit(random)};
    CAPTURE(orbit.p, orbit.e);
    const ForceResult exact = compute_force(orbit, at(1e-7, Method::point_source));
    const FluxResult fluxes = compute_flux(orbit, at(1e-12));
    for (const double tolerance : {1e-2, 1e-5}) {
      const ForceResult rough = compute_force(orbit, at(tolerance));
      CHECK(rough.converged);
      CHECK(gap(orbit, rough.conservative, exact.conservative) < rough.conservative.error);
      CHECK(gap(orbit, rough.dissipative, exact.dissipative) < rough.dissipative.error);
      for (const auto member : flux_members) {
        CHECK(std::abs(rough.flux.*member - fluxes.flux.*member) < rough.flux_error.*member);
      }
      CHECK(std::abs(rough.redshift - exact.redshift) < rough.redshift_error);
    }
  }
}

TEST_CASE("the errors of the fluxes follow their true errors on seeded orbits") {
  std::mt19937 random(6);
  std::uniform_real_distribution<double> unit;
  for (int trial = 0; trial < 6; ++trial) {
    const double e = 0.7 * unit(random);
    const Orbit orbit{6 + 2 * e + 0.1 * std::pow(1e4, unit(random)), e};
    const double tolerance = 1e-3 * std::pow(1e-4, unit(random));
    CAPTURE(orbit.p, orbit.e, tolerance);
    const FluxResult exact = compute_flux(orbit, at(1e-3 * tolerance));
    const FluxResult rough = compute_flux(orbit, at(tolerance));
    CHECK(rough.converged);
    for (const auto member : flux_members) {
      CHECK(std::abs(rough.flux.*member - exact.flux.*member) < rough.flux_error.*member);
    }
  }
}

// On a circle, alpha = 1 / sqrt(r (r - 3)).
TEST_CASE("the errors of alpha and of a force run's fluxes are measured") {
  const ForceResult circular = compute_force({9, 0}, at(1e-3));
  CHECK(std::abs(circular.alpha - 1 / std::sqrt(54.0)) <= circular.alpha_error);
  CHECK(circular.alpha_error < 1e-15);

  // The force needs far more k than the horizon's flux, whose error is then far below its cut.
  const ForceResult result = compute_force({10, 0.3}, at(1e-4));
  CHECK(result.flux_error.energy_horizon < 1e-6 * result.flux.energy_horizon);
  const double error = std::abs(result.flux.energy_infinity - 7.5426883420485e-05);  // pybhpt's
  CHECK(error < result.flux_error.energy_infinity);
  CHECK(error > 0.1 * result.flux_error.energy_infinity);
}

TEST_CASE("the fluxes of a whirl meet the tolerance, although their spectra end in cliffs") {
  CHECK(compute_flux({6.601, 0.3}, at(1e-6)).converged);
}

TEST_CASE("a wide orbit meets the tolerance despite its near-static modes") {
  CHECK(compute_force({200, 0.5}).converged);
}

// The horizon's flux is what remains of terms 1e6 times larger.
TEST_CASE("the error of the horizon's flux covers its cancellation") {
  const FluxResult one = compute_flux({1e4, 0}, at(1e-8));
  const FluxResult other = compute_flux({1e4, 0}, at(1e-12));
  CHECK(std::abs(one.flux.energy_horizon - other.flux.energy_horizon) <
        one.flux_error.energy_horizon);
  CHECK(one.flux_error.energy_horizon < 1e-6 * one.flux.energy_horizon);
}

TEST_CASE("a tolerance that is missed is said aloud") {
  Settings settings = at(1e-8);
  settings.lmax = 3;
  const ForceResult result = compute_force({10, 0}, settings);
  CHECK_FALSE(result.converged);
  CHECK_FALSE(result.notes.empty());
  CHECK(std::abs(result.conservative.r(0) - 1.3389469458e-02) < result.conservative.error);
  CHECK(result.by_l[2].dissipative.t(0) < 0);
}

// Teukolsky fluxes from pybhpt 0.9.11 (Z. Nasipak).
TEST_CASE("the fluxes are Teukolsky's, in total and mode by mode") {
  Settings settings = at(1e-11);
  settings.keep_modes = true;
  const FluxResult result = compute_flux({10, 0.3}, settings);
  CHECK(result.converged);
  CHECK(std::abs(result.flux.energy_infinity / 7.5426883420485e-05 - 1) < 1e-11);
  CHECK(std::abs(result.flux.energy_horizon / 4.4179927188376e-08 - 1) < 1e-11);
  CHECK(std::abs(result.flux.angular_momentum_infinity / 1.9965167153250e-03 - 1) < 1e-11);
  CHECK(std::abs(result.flux.angular_momentum_horizon / 9.1740164430071e-07 - 1) < 1e-11);
  const auto mode = std::ranges::find_if(
      result.amplitudes, [](const ModeAmplitude& a) { return a.l == 2 && a.m == 1 && a.k == 1; });
  REQUIRE(mode != result.amplitudes.end());
  CHECK(std::abs(mode->flux.energy_infinity / 5.92799418449527e-08 - 1) < 1e-10);
  CHECK(std::abs(mode->flux.energy_horizon / 9.48216024326309e-10 - 1) < 1e-10);
}

TEST_CASE("blocks may arrive in any order, wanted or not") {
  const Problem problem{{12, 0.1}, at(1e-3)};
  const auto drawing = force_jobs.start(problem);
  const auto worker = force_jobs.make_worker();
  std::vector<std::pair<Block, BlockData>> blocks;
  while (const auto block = drawing->draw(true)) {
    if (block->l <= 9) blocks.emplace_back(*block, worker->compute(problem, *block, {}, {}));
  }
  std::shuffle(blocks.begin(), blocks.end(), std::mt19937(5));
  const auto replay = force_jobs.start(problem);
  CHECK_THROWS(replay->accept({0, 0, 0}, BlockData(3)));
  for (const auto& [block, data] : blocks) replay->accept(block, data);
  const ForceResult alone = compute_force(problem.orbit, problem.settings);
  const auto replayed = replay->result().as<ForceResult>();
  CHECK(replayed.conservative.r.cosine == alone.conservative.r.cosine);
  CHECK(replayed.redshift == alone.redshift);
}

TEST_CASE("a caller's environment is left fit for an mpirun of its own") {
  Settings settings = at(0.1);
  settings.solver = Solver::spectral;  // which starts PETSc and MPI
  CHECK(compute_flux({30, 0}, settings).converged);
  for (const char* name : {"OMPI_MCA_btl", "OMPI_MCA_ess", "OMPI_MCA_ess_singleton_isolated"}) {
    CHECK(std::getenv(name) == nullptr);
  }
}

TEST_CASE("problems beyond the limits are refused") {
  CHECK_THROWS_AS(compute_force({10, 0.96}), InputError);
  CHECK_THROWS_AS(compute_force({6.4 + 1e-6, 0.2}), InputError);
  CHECK_THROWS_AS(compute_force({1e5, 0.2}), InputError);
  CHECK_THROWS_AS(compute_force({10, 0.2}, at(0)), InputError);
  CHECK_THROWS_AS(compute_flux({10, 0.2}, at(NAN)), InputError);
}
