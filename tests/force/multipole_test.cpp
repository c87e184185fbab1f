#include <catch2/catch.hpp>
#include <numbers>

#include "force/multipole_solver.hpp"

using namespace apsis;

namespace {

/// One way to compute the multipoles of an orbit.
struct Route {
  Route(const Orbit& orbit, Method method, Solver which, double tolerance = 1e-9)
      : context({orbit,
                 {.tolerance = tolerance,
                  .method = method,
                  .solver = which,
                  .lmax = {},
                  .puncture_order = 4}},
                0),
        workspace(which) {}
  MultipoleSolution operator()(int l, int m) { return solve_multipole(context, {l, m}, workspace); }

  OrbitContext context;
  Sweeper workspace;
};

/// The difference of the residual fields and their derivatives, relative to the retarded ones.
double disagreement(const MultipoleSolution& one, const MultipoleSolution& other) {
  double worst = 0;
  for (const auto part : {&FieldJet::value, &FieldJet::dr, &FieldJet::dt}) {
    double size = 1e-3;  // dh/dt vanishes for some modes of a circular orbit
    double gap = 0;
    for (std::size_t j = 0; j < one.residual_fields.size(); ++j) {
      for (int i = 0; i < field_total; ++i) {
        size = std::max(size, std::abs((one.retarded_fields[j].*part)[i]));
        gap = std::max(
            gap, std::abs((one.residual_fields[j].*part)[i] - (other.residual_fields[j].*part)[i]));
      }
    }
    worst = std::max(worst, gap / size);
  }
  return worst;
}

double worst_up_to(int lmax, Route& one, Route& other) {
  double worst = 0;
  for (int l = 0; l <= lmax; ++l) {
    for (int m = 0; m <= l; ++m) worst = std::max(worst, disagreement(one(l, m), other(l, m)));
  }
  return worst;
}

}  // namespace

TEST_CASE("the effective source and the point source agree in each (l, m)") {
  Route effective({10, 0.3}, Method::effective_source, Solver::series);
  Route point({10, 0.3}, Method::point_source, Solver::series);
  CHECK(worst_up_to(10, effective, point) < 1e-9);
}

TEST_CASE("with smooth steps they agree at e = 0.8, where plain extension would lose every digit") {
  Route effective({12, 0.8}, Method::effective_source, Solver::series, 1e-7);
  Route point({12, 0.8}, Method::point_source, Solver::series, 1e-7);
  const MultipoleSolution solution = effective(16, 5);
  CHECK(disagreement(solution, point(16, 5)) < 1e-7);
  CHECK(solution.gauge_residual < 1e-8);
}

TEST_CASE("the point source keeps its digits in the highest modes of a whirl") {
  // A fit of the tail in l amplifies this tenfold, and the force is 0.12.
  Route point({7.54, 0.7}, Method::point_source, Solver::series, 2e-8);
  CHECK(point(22, 22).rounding < 3e-11);
}

TEST_CASE("the two solvers agree in a sample of (l, m)") {
  Route series({10, 0.3}, Method::effective_source, Solver::series, 1e-7);
  Route spectral({10, 0.3}, Method::effective_source, Solver::spectral, 1e-7);
  CHECK(disagreement(series(2, 2), spectral(2, 2)) < 1e-8);
  CHECK(disagreement(series(10, 7), spectral(10, 7)) < 1e-8);
}

TEST_CASE("the two solvers agree in each (l, m)", "[.slow]") {
  Route series({10, 0.3}, Method::effective_source, Solver::series, 1e-7);
  Route spectral({10, 0.3}, Method::effective_source, Solver::spectral, 1e-7);
  CHECK(worst_up_to(10, series, spectral) < 1e-8);
}

// Retarded l-modes at chi = pi/4 on (10, 0.3), from an unpublished independent calculation.
TEST_CASE("the residual force falls as l^-2, l^-4, l^-6 for punctures of order 0, 2, 4") {
  const int order = GENERATE(0, 2, 4);
  const Trajectory trajectory({10, 0.3});
  const Particle x = trajectory.at_chi(std::numbers::pi / 4);
  const Puncture puncture(trajectory, order);
  const auto residual = [&](int l, double retarded) {
    for (int m = 0; m <= l; ++m) {
      retarded -= particle_quantities(trajectory, x, {l, m}, EquatorialHarmonic({l, m}),
                                      puncture.mode({l, m}).at(x))[force_r];
    }
    return retarded;
  };
  const double power =
      std::log(residual(20, -5.80336805950e-03) / residual(40, -5.79709831239e-03)) /
      std::log(40.5 / 20.5);
  CHECK(std::abs(power - (order + 2)) < 0.5);
}

TEST_CASE("near-static modes are solved at every small frequency") {
  // Omega_phi / Omega_r is 1.508 here, so (m, k) = (2, -3) shares its batch with fast modes.
  Route route({10.70102051444, 0.05051025722}, Method::point_source, Solver::series, 1e-7);
  CHECK(route(2, 2).gauge_residual < 1e-10);

  // On the resonance Omega_phi = 2 Omega_r the dipole is the limit of its neighbours.
  const auto dipole = [](double offset) {
    return Route({8.03963172247052 + offset, 0.2}, Method::point_source, Solver::series)(1, 1)
        .residual[0][force_r];
  };
  CHECK(std::abs(dipole(0) - (dipole(1e-5) + dipole(-1e-5)) / 2) < 1e-11);
}
