#include <random>

#include "inspiral/averaging.hpp"
#include "inspiral/models.hpp"
#include "inspiral/slow_solution.hpp"
#include "support/fourier.hpp"

namespace apsis::test {

// The values in the first two tests come from an unpublished calculation by other means: complex
// steps for the derivatives, and averages on a grid uniform in q_r.

TEST_CASE("the coefficients of the expansion meet their check values") {
  inspiral::CircuitSampler sampler(pn());
  const auto [rates, harmonics] = inspiral::next_order(sampler, {10, 0.3});
  const auto close = [](double value) { return Approx(value).epsilon(1e-8); };
  CHECK(rates.q_r.value == close(0.0180409323753));
  CHECK(rates.q_phi.value == close(0.0286470635367));
  CHECK(rates.p.value == close(-0.0376488573977));
  CHECK(0.3 * rates.log_e.value == close(-0.00197549236455));
  CHECK(rates.p.source == close(-0.0468634711151));
  CHECK(0.3 * rates.log_e.source == close(-0.00621874185095));
  CHECK(rates.q_r.source == close(0.0133064036700));
  CHECK(rates.q_phi.source == close(0.0424873389235));
  CHECK(inspiral::wobble_at(harmonics, 0.3, 0).p == close(6.03284720466));
  CHECK(inspiral::wobble_at(harmonics, 0.3, 0).e == close(1.50807261793));

  // chi = 1.1 falls on no grid, but the rates are sums of few harmonics.
  const inspiral::Circuit& x = sampler.sample({10, 0.3}, 64);
  const auto at_chi = [](const inspiral::Samples& f) {
    return interpolate_periodic({&f[0], f.size()})(1.1);
  };
  CHECK(at_chi(x.dq) / x.omega_r == close(41.4248673303));
  CHECK(at_chi(x.dphi) + at_chi(x.dq) * x.omega_phi / x.omega_r == close(1.63783909113));
  CHECK(at_chi(x.G_p) == close(-0.171317886165));
  CHECK(at_chi(x.G_e) == close(-0.0356028911240));
  CHECK(at_chi(x.G_chi) / 0.3 == close(0.0123941568876));
}

TEST_CASE("the slow variables meet their check values") {
  const TwoTimescale solution(pn(), {{20, 0.5}});
  const auto close = [](double value) { return Approx(value).epsilon(0).margin(1e-8); };
  CHECK(solution.slow_variables(0).p[1] == close(-5.7254987598));
  CHECK(solution.slow_variables(0).e[1] == close(-0.44992181469));
  const SlowVariables late = solution.slow_variables(1000);
  CHECK(late.p[0] == close(17.135879763));
  CHECK(late.e[0] == close(0.38933587898));
  CHECK(late.q_r[0] == close(7.5600504245));
  CHECK(late.q_phi[0] == close(9.1961027030));
  CHECK(late.p[1] == close(-10.885443010));
  CHECK(late.e[1] == close(-0.60221653867));
  CHECK(late.q_r[1] == close(12.158510613));
  CHECK(late.q_phi[1] == close(15.921837445));
}

TEST_CASE("far from the hole the adiabatic rates are those of Peters (1964)") {
  const double e = GENERATE(0.0, 1e-9, 0.1, 0.5, 0.9);
  const double p = 1e5;
  const AdiabaticRates rates = adiabatic_rates(pn(), {p, e});
  const double common = std::pow(1 - e * e, 1.5) / (p * p * p);
  CHECK(rates.p == Approx(-8.0 / 5 * common * (8 + 7 * e * e)).epsilon(30 / p));
  CHECK(rates.e == Approx(-e / (15 * p) * common * (304 + 121 * e * e)).epsilon(30 / p));
}

TEST_CASE("far from the hole the 1PA periastron advance is the post-Newtonian one") {
  // The unit of mass of the test force is already the total mass.
  CHECK(precession_shift(pn(), 2000, 0) == Approx(14 / (2000.0 * 2000)).epsilon(0.02));
}

TEST_CASE("1PA errors fall as the mass ratio in phase, and as its square in p and e") {
  SECTION("with the test force") {
    check_post_adiabatic_scaling(pn(), {{14, 0.5}}, 2e-3, 200);
    check_post_adiabatic_scaling(pn(), {{12, 0.1}, 1.77, -3}, 1e-3, 100);
  }
  SECTION("with a second-order force, which matters") {
    CustomForce model;
    model.second = [](const OrbitState& x) {
      const double u = 1 / x.r();
      return Acceleration{3 * u * u + 20 * u * u * u * x.ur(), -40 * u * u * u * x.uphi()};
    };
    check_post_adiabatic_scaling(model, {{14, 0.5}}, 2e-3, 200);
    const Inspiral with = evolve(model, {{14, 0.5}}, 1e-5, post_adiabatic, at_times({2e7}));
    const Inspiral without = evolve(pn(), {{14, 0.5}}, 1e-5, post_adiabatic, at_times({2e7}));
    CHECK(Differences(with, without).phi > 1);
    CHECK(!mentions(with, "no second-order force"));
    CHECK(mentions(without, "no second-order force"));
  }
}

TEST_CASE("from (20, 0.5) at 1e-4 the 1PA phase is right to a milliradian at t = 1e7") {
  const Differences errors = expansion_errors(pn(), {{20, 0.5}}, 1e-4, 1000);
  CHECK(errors.chi < 1e-3);
  CHECK(errors.phi < 1e-3);
}

TEST_CASE("at e = 0.9 the large wobble of chi does not leak into e") {
  const InspiralStart start{{20, 0.9}};
  const Sampling orbit = evenly(300, 1e4);
  const Differences errors(evolve(pn(), start, 1e-3, post_adiabatic, orbit),
                           evolve(pn(), start, 1e-3, osculating, orbit));
  CHECK(errors.e < 5e-5);  // against a wobble of 1e-3
}

TEST_CASE("0PA errors stay constant in phase, and fall as the mass ratio in p") {
  const Differences large = expansion_errors(pn(), {{14, 0.5}}, 2e-3, 200, adiabatic);
  const Differences small = expansion_errors(pn(), {{14, 0.5}}, 2e-4, 200, adiabatic);
  CHECK(large.phi / small.phi == Approx(1).epsilon(0.1));
  CHECK(large.p / small.p == Approx(10).epsilon(0.1));
}

TEST_CASE("the expansion keeps its order when e is zero, or as small as the mass ratio") {
  const double e_over_eps = GENERATE(0.0, 0.01, 0.3, 3.0, 100.0);
  CAPTURE(e_over_eps);
  const auto errors = [&](double eps) {
    return expansion_errors(pn(), {{12, e_over_eps * eps}, 2, 0}, eps, 60);
  };
  const Differences large = errors(1e-3);
  const Differences small = errors(1e-4);
  CHECK(large.e / small.e > 60);
  CHECK(large.p / small.p > 60);
  CHECK(large.phi / small.phi > 7);
  CHECK(small.phi < 1e-3);
  CHECK(small.over_estimates < 1);
}

TEST_CASE("nothing jumps at the eccentricity where the coefficients change method") {
  const auto run = [](double e) {
    return evolve(pn(), {{12, e * inspiral::nearly_circular}}, 1e-5, post_adiabatic,
                  evenly(20, 1e7));
  };
  const Differences jump(run(1 - 1e-9), run(1 + 1e-9));
  CHECK(jump.phi < 1e-5);
  CHECK(jump.e < 1e-10);
}

TEST_CASE("the error estimates cover the errors of random inspirals, to their very end") {
  std::mt19937 random(11);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 24; ++trial) {
    const double e =
        trial % 4 == 0 ? std::pow(10, -7 * uniform(random) - 1) : 0.8 * uniform(random);
    const InspiralStart start{{8.5 + 2 * e + 6 * uniform(random), e}, 7 * uniform(random), 1};
    const double eps = 2e-4 + 1e-3 * uniform(random);
    CAPTURE(start.orbit.p, e, start.chi, eps);

    const TwoTimescale solution(pn(), start);
    const double end = solution.inspiral(eps).end.t;
    std::vector<double> times{0, 1e-5 * end, 1e-3 * end};
    for (int j = 1; j < 40; ++j) times.push_back(j * end / 40);
    for (const double share : {0.99, 0.999, 1.0}) times.push_back(share * end);
    const auto direct = [&](double tolerance) {
      return evolve(pn(), start, eps, osculating, at_times(times), {.tolerance = tolerance});
    };
    const Inspiral exact = direct(1e-12);
    CHECK(Differences(exact, direct(1e-8)).over_estimates < 1);
    for (const InspiralMethod method : {adiabatic, post_adiabatic}) {
      const Differences errors(exact, solution.inspiral(eps, method, at_times(times)));
      CHECK(errors.over_estimates < 1);
      CHECK(errors.over_estimates > 0.005);  // and they are not absurdly large
    }
  }
}

TEST_CASE("the error estimates cover the integration of the slow equations") {
  const InspiralStart start{GENERATE(Orbit{20, 0.9}, Orbit{9, 0}, Orbit{40, 0.3})};
  const double eps = 1e-9;  // so small that the terms dropped do not matter
  const Inspiral tight = evolve(pn(), start, eps, post_adiabatic, evenly(50), {.tolerance = 1e-13});
  const Sampling times = evenly(50, 0.999 * tight.end.t);
  const Inspiral exact = evolve(pn(), start, eps, post_adiabatic, times, {.tolerance = 1e-13});
  for (const double tolerance : {1e-7, 1e-9, 1e-11}) {
    CAPTURE(start.orbit.p, tolerance);
    const Inspiral loose =
        evolve(pn(), start, eps, post_adiabatic, times, {.tolerance = tolerance});
    CHECK(Differences(exact, loose).over_estimates < 1);
  }
}

TEST_CASE("one solution serves every mass ratio, without the model") {
  std::optional<TwoTimescale> solution;
  {
    const CustomForce model;
    solution.emplace(model, InspiralStart{{11, 0.3}});
  }
  for (const double eps : {1e-3, 1e-6}) {
    const Inspiral fresh = evolve(CustomForce(), {{11, 0.3}}, eps, post_adiabatic);
    CHECK(Differences(solution->inspiral(eps), fresh).phi == 0);
  }
}

TEST_CASE("a distant observer's clock runs fast by alpha") {
  CustomForce model;
  model.clock = [](const Orbit&) { return 0.25; };
  const double eps = 1e-4;
  for (const InspiralMethod method : {osculating, post_adiabatic}) {
    const Inspiral own =
        evolve(model, {{10, 0.3}}, eps, method, at_times({1e5}), {.observer_time = false});
    const Inspiral distant =
        evolve(model, {{10, 0.3}}, eps, method, at_times({1e5 * (1 + 0.25 * eps)}));
    CHECK(Differences(own, distant).phi < 1e-4);  // against 0.07 for the conversion itself
    CHECK(mentions(own, "not that of a distant observer"));
    CHECK(mentions(distant, "with alpha"));
  }
}

}  // namespace apsis::test
