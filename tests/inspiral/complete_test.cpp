// The complete method, on losses whose inspirals are known.

#include <random>

#include "apsis/error.hpp"
#include "inspiral/losses.hpp"
#include "inspiral/mean_equations.hpp"
#include "storage/scratch.hpp"
#include "support/gauss.hpp"

namespace apsis::test {

using Catch::Contains;

TEST_CASE("the quick geodesic frequencies are those of the trajectory") {
  const Orbit orbit = orbit_at(GENERATE(1e-3, 0.1, 3.0, 1e5), GENERATE(0, 1e-3, 0.3, 0.9, 0.99));
  const inspiral::Frequencies quick = inspiral::geodesic_frequencies(orbit);
  CHECK(quick.r == Approx(constants(orbit).radial_frequency).epsilon(1e-12));
  CHECK(quick.phi == Approx(constants(orbit).azimuthal_frequency).epsilon(1e-12));
}

TEST_CASE("a wide eccentric inspiral is that of Peters, in the total mass") {
  const Orbit start = GENERATE(Orbit{1000, 0.9}, Orbit{200, 0.5}, Orbit{12, 0.5});
  const Binary binary = binary_of(GENERATE(1e6, 3.0), 1);
  const PetersLosses model;
  const MeanMotion motion(model, {start, 1, 2}, binary, {.margin = start.p / 10});
  const MeanState end = last_state(motion);
  CHECK(end.p == Approx(peters_p(start, end.e)).epsilon(1e-12));
  CHECK(gap_of({end.p, end.e}) == Approx(start.p / 10).epsilon(1e-13));

  // The time and the phases as integrals over e along his curve.
  MeanState sum{.q_r = 1, .q_phi = 2};
  for (int panel = 0; panel < 8; ++panel) {
    const auto border = [&](int j) { return std::lerp(start.e, end.e, j / 8.0); };
    for (const auto [e, weight] : gauss_rule(border(panel + 1), border(panel))) {
      const Orbit orbit{peters_p(start, e), e};
      const double dt = -weight / (binary.small_parameter() * model.rates(orbit).e.value);
      sum.t += dt;
      sum.q_r += constants(orbit).radial_frequency * dt;
      sum.q_phi += constants(orbit).azimuthal_frequency * dt;
    }
  }
  CHECK(end.t == Approx(sum.t).epsilon(1e-13));
  CHECK(end.q_r == Approx(sum.q_r).epsilon(1e-13));
  CHECK(end.q_phi == Approx(sum.q_phi).epsilon(1e-13));
  CHECK(motion.converged());
}

TEST_CASE("the two expansions describe one binary, to within the orders dropped") {
  const double eps = GENERATE(1e-3, 1e-5);
  const MeanMotion in_eps(PetersLosses(), {{14, 0.4}}, {eps});
  const MeanMotion in_nu(PetersLosses(), {{14, 0.4}}, {eps, Expansion::symmetric});
  const double t = 0.99 * in_eps.span().latest;
  const double difference = std::abs(in_eps.at(t).q_phi - in_nu.at(t / (1 + eps)).q_phi);
  CHECK(difference < 300 * eps);
  CHECK(difference < in_eps.errors(t).higher_orders);
  CHECK(difference > in_eps.errors(t).higher_orders / 10);
}

TEST_CASE("the dense solution obeys its equations at any time, in both directions") {
  PetersLosses model;
  model.region = {0.1, 25, 0, 0.7};
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 12; ++trial) {
    const Orbit start =
        orbit_at(0.2 + 20 * uniform(random), trial == 0 ? 0 : 0.69 * uniform(random));
    const Binary binary{std::pow(10, -2 - 4 * uniform(random))};
    CAPTURE(start.p, start.e, binary.mass_ratio);
    const MeanMotion motion(model, {start}, binary, {}, {-HUGE_VAL, HUGE_VAL});
    const auto [earliest, latest] = motion.span();
    CHECK(motion.converged());
    CHECK(motion.past_stop() == InspiralStop::edge);
    const MeanState first = motion.at(earliest);
    CHECK(std::min(25 - gap_of({first.p, first.e}), 0.7 - first.e) < 1e-6);

    const double t = std::lerp(earliest, latest, 0.001 + 0.99 * uniform(random));
    const MeanState here = motion.at(t);
    const MeanRates rates = mean_rates(model, {here.p, here.e}, binary);
    CHECK(here.p_rate == Approx(rates.p).epsilon(1e-10));
    CHECK(here.e_rate == Approx(rates.e).epsilon(1e-10));
    CHECK(here.omega_r == Approx(rates.q_r).epsilon(1e-10));
    const double h = 1e-4 * std::min(latest - t, t - earliest);
    const auto slope = [&](double MeanState::*of) {
      return (motion.at(t + h).*of - motion.at(t - h).*of) / (2 * h);
    };
    CHECK(slope(&MeanState::q_phi) == Approx(here.omega_phi).epsilon(1e-8));
    CHECK(slope(&MeanState::omega_phi) == Approx(here.omega_phi_rate).epsilon(1e-6));
    CHECK(slope(&MeanState::omega_r) == Approx(here.omega_r_rate).epsilon(1e-6));

    // Started again from there, it comes back to the start.
    const MeanMotion back(model, {{here.p, here.e}, here.q_r, here.q_phi}, binary, {},
                          {std::min(-t, 0.0), std::max(-t, 0.0)});
    CHECK(std::abs(back.at(-t).q_phi) < 1e-12 * (std::abs(t) + latest));
    const std::vector<double> knots = motion.knots(8);
    CHECK((knots.front() == earliest && knots.back() == latest && std::ranges::is_sorted(knots)));
  }
}

TEST_CASE("e -> 0 joins e = 0, as e squared") {
  const auto phase = [](double e) {
    return MeanMotion(PetersLosses(), {{12, e}}, {1e-5}).at(3e7).q_phi;
  };
  const double circular = phase(0);
  CHECK((phase(1e-3) - circular) / (phase(1e-4) - circular) == Approx(100).epsilon(1e-3));
  CHECK(phase(1e-9) == Approx(circular).epsilon(1e-14));
  CHECK(phase(1e-300) == Approx(circular).epsilon(1e-14));
  CHECK(last_state(MeanMotion(PetersLosses(), {{12, 0}}, {1e-5})).e == 0);
}

TEST_CASE("the errors reported are what the model's errors do cost") {
  const auto rate = GENERATE(&AveragedRates::p, &AveragedRates::e);
  PetersLosses wrong;
  wrong.change = [&](const Orbit& orbit, AveragedRates& rates) {
    (rates.*rate).error = 1e-8 * std::abs((rates.*rate).value) * 10 / orbit.p;
    (rates.*rate).value += (rates.*rate).error;
  };
  const MeanStart start{{12, 0.5}};
  const TimeSpan span{-2e8, 2e8};
  const MeanMotion exact(PetersLosses(), start, {1e-6}, leading_order, span);
  const MeanMotion motion(wrong, start, {1e-6}, leading_order, span);
  for (const double t : {-2e8, 1e7, 2e8}) {
    const MeanErrors stated = motion.errors(t);
    CHECK(stated.p == Approx(std::abs(motion.at(t).p - exact.at(t).p)).epsilon(0.02));
    CHECK(stated.e == Approx(std::abs(motion.at(t).e - exact.at(t).e)).epsilon(0.02));
    CHECK(stated.q_r == Approx(std::abs(motion.at(t).q_r - exact.at(t).q_r)).epsilon(0.02));
    CHECK(stated.q_phi == Approx(std::abs(motion.at(t).q_phi - exact.at(t).q_phi)).epsilon(0.02));
  }
}

TEST_CASE("the start that is found ends after the time given") {
  PetersLosses model;
  model.region = {0.1, 25, 0, 0.7};
  const double e = GENERATE(0, 0.3, 0.7);
  const double duration = GENERATE(1e3, 1e8);
  const Orbit start = start_for_duration(model, e, duration, {1e-5});
  CHECK(start.e == e);
  const double lasts = MeanMotion(model, {start}, {1e-5}).span().latest;
  CHECK(lasts >= duration);
  CHECK(lasts == Approx(duration).epsilon(1e-9));
  CHECK_THAT(complaint<InputError>([&] { return start_for_duration(model, e, 1e12, {1e-5}); }),
             Contains("the longest lasts"));
}

TEST_CASE("samples run forwards or backwards, and those beyond an end are left out") {
  PetersLosses model;
  model.region = {0.1, 25, 0, 0.7};
  const auto run = [&](const Sampling& sampling) {
    return evolve_complete(model, {{12, 0.3}, 1, 2}, {1e-4}, sampling);
  };
  const CompleteInspiral whole = run({});
  CHECK(whole.points.size() == 1001);
  CHECK((whole.points[0].p == 12 && whole.points[0].q_r == 1 && whole.points[0].q_phi == 2));
  CHECK(whole.points.back().t == whole.end.t);
  CHECK(whole.stop == InspiralStop::edge);

  const CompleteInspiral past = run(evenly(5, -1e6));
  CHECK((past.points[0].t == -1e6 && past.points[4].t == 0 && past.end.t == -1e6));
  CHECK(past.stop == InspiralStop::time);
  const CompleteInspiral both = run(at_times({-1e12, -1e6, 0, whole.points[7].t, 1e12}));
  REQUIRE(both.points.size() == 3);
  CHECK(both.points[0].q_phi == past.points[0].q_phi);
  CHECK(both.points[2].q_phi == whole.points[7].q_phi);
  CHECK(run(evenly(5, 0)).points.size() == 1);
}

TEST_CASE("rough losses, and an inspiral too long to place its end, are flagged") {
  PetersLosses rough;
  const bool noisy = GENERATE(false, true);
  rough.change = [&](const Orbit& orbit, AveragedRates& rates) {
    rates.p.value *= noisy ? 1 + 1e-6 * std::sin(1e9 * orbit.p) : (orbit.p < 10 ? 1.1 : 1);
  };
  CHECK(!MeanMotion(rough, {{12, 0.3}}, {1e-4}, leading_order).converged());

  const CompleteInspiral wide = evolve_complete(PetersLosses(), {{1e6, 0.1}}, {1e-5});
  CHECK(!wide.converged);
  CHECK(gap_of({wide.end.p, wide.end.e}) == Approx(0.05));
}

TEST_CASE("the complete method refuses bad requests by name") {
  PetersLosses model;
  model.region = {0.1, 25, 0, 0.7};
  const auto refusal = [&](const MeanStart& start, const Binary& binary,
                           const Sampling& sampling = {}) {
    return complaint<InputError>([&] { return evolve_complete(model, start, binary, sampling); });
  };
  const MeanStart good{{10, 0.3}};
  for (const double eps : {0.0, -1e-4, std::nan(""), 0.2}) {
    CHECK_THAT(refusal(good, {eps}), Contains("mass ratio"));
  }
  CHECK_THAT(refusal({{40, 0.3}}, {1e-4}), Contains("31 + 2e"));
  CHECK_THAT(refusal({{10, 0.3}, HUGE_VAL}, {1e-4}), Contains("q_r"));
  CHECK_THAT(refusal({{10, 0.7}}, {1e-4}, evenly(3, -1e5)), Contains("at once leaves"));
  CHECK_THAT(refusal(good, {1e-4}, evenly(3, std::nan(""))), Contains("finite"));
  CHECK_THAT(complaint<InputError>([] { return binary_of(10, 1e6); }), Contains("larger first"));
  CHECK_THAT(complaint<InputError>([&] { return MeanMotion(model, good, {1e-4}).at(-1); }),
             Contains("spans"));
  model.change = [](const Orbit& orbit, AveragedRates& rates) { rates.p.value *= orbit.p - 9; };
  CHECK_THAT(refusal(good, {1e-4}), Contains("do not narrow"));
  model.change = [](const Orbit&, AveragedRates& rates) { rates.e.value = std::nan(""); };
  CHECK_THAT(refusal(good, {1e-4}), Contains("not finite"));
}

}  // namespace apsis::test
