#include "apsis/error.hpp"
#include "inspiral/table_checks.hpp"
#include "inspiral/table_force.hpp"
#include "storage/scratch.hpp"
#include "table/synthetic_table.hpp"

namespace apsis::test {
namespace {

const Table& made_up_table() {
  static const Table table = [] {
    const Scratch folder;
    write_synthetic_table(folder / "table.h5", {{0.3, 8, 0, 0.5}, 17, 17});
    return Table(folder / "table.h5");
  }();
  return table;
}

}  // namespace

TEST_CASE("with a table, the 0PA rates are those of its fluxes") {
  check_rates_against_fluxes(made_up_table(), 1e-7);
}

TEST_CASE("with a table, 1PA errors fall as they should") {
  check_post_adiabatic_scaling(*table_force(made_up_table()), {{12, 0.3}, 1, 0}, 2e-4, 10);
}

TEST_CASE("a table gives the inspiral of the force that it was made from") {
  CustomForce exact;
  exact.first = [](const OrbitState& x) {
    const auto [conservative, dissipative] = synthetic_force({x.p, x.e}, x.chi());
    return Acceleration{conservative.r + dissipative.r, conservative.phi + dissipative.phi};
  };
  exact.clock = [](const Orbit& x) {
    return (1 - x.e * x.e) / std::sqrt(x.p * (x.p - 3 - x.e * x.e));
  };
  const auto tabulated = table_force(made_up_table());
  const InspiralStart start{GENERATE(Orbit{10, 0}, Orbit{11, 0.4})};
  for (const InspiralMethod method : all_methods) {
    CAPTURE(start.orbit.e, name(method));
    const Inspiral run = evolve(*tabulated, start, 1e-4, method, evenly(20, 4e4));
    const Differences errors(run, evolve(exact, start, 1e-4, method, evenly(20, 4e4)));
    CHECK(errors.phi < 1e-5);
    CHECK(errors.phi < run.force_error * run.end.phi + run.end.phi_error);
    CHECK(run.force_error < 1e-6);
    CHECK(run.converged);
  }
}

TEST_CASE("the tiles of direct integration reproduce the table") {
  const auto model = table_force(made_up_table());
  const auto tiled = inspiral::tiled_force(*model);
  std::mt19937 random(8);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 60; ++trial) {
    const auto [p, e] = trial < 4 ? orbit_at(trial < 2 ? 0.3 : 8, trial % 2 * 0.5)
                                  : orbit_at(0.3 + 7.7 * uniform(random), uniform(random) / 2);
    const OrbitState state{p, e, e * std::cos(trial), e * std::sin(trial)};
    CAPTURE(p, e);
    const Acceleration largest = model->first_order({p, e, e, 0});
    const Acceleration whole = model->first_order(state);
    CHECK(std::abs(tiled->first_order(state).r - whole.r) < 1e-10 * std::abs(largest.r));
    CHECK(std::abs(tiled->first_order(state).phi - whole.phi) < 1e-10 * std::abs(largest.phi));
    CHECK(tiled->alpha({p, e}) == Approx(model->alpha({p, e})).epsilon(1e-10));
  }
}

TEST_CASE("an inspiral stops at the table's edge, and may start in its corner") {
  const auto model = table_force(made_up_table());
  for (const InspiralMethod method : all_methods) {
    CAPTURE(name(method));
    const Inspiral run = evolve(*model, {{8, 0.2}}, 1e-4, method);
    CHECK(run.stop == InspiralStop::edge);
    CHECK(mentions(run, "edge of the force's table"));
    CHECK(mentions(run, "distant observer's time"));
    CHECK(made_up_table().domain().contains({run.end.p, run.end.e}));
    CHECK(gap_of({run.end.p, run.end.e}) < 0.35);
    CHECK_THAT(complaint<InputError>([&] {
                 return evolve(*model, {{20, 0.2}}, 1e-4, method);
               }),
               Catch::Contains("outside the self-force table for 0 <= e <= 0.5"));
  }
  for (const double e : {0.0, 0.5}) {
    CHECK(evolve(*model, {orbit_at(8, e)}, 1e-5, post_adiabatic).end.p < 7);
  }
}

TEST_CASE("a table of fluxes alone cannot drive an inspiral") {
  const Scratch folder;
  write_synthetic_table(folder / "fluxes.h5", {{1, 2, 0, 0.1}, 3, 3}, synthetic_result, true);
  CHECK_THAT(complaint<InputError>([&] { return table_force(Table(folder / "fluxes.h5")); }),
             Catch::Contains("fluxes alone"));
}

}  // namespace apsis::test
