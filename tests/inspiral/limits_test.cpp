#include <limits>

#include "apsis/error.hpp"
#include "inspiral/models.hpp"
#include "storage/scratch.hpp"
#include "table/chebyshev_grid.hpp"

namespace apsis::test {

using Catch::Contains;

TEST_CASE("every method stops short of the separatrix, and says so") {
  const Orbit start = GENERATE(Orbit{9, 0}, Orbit{10, 0.7}, Orbit{6.4, 0.1});
  const double margin = GENERATE(0.05, 0.15);
  for (const InspiralMethod method : all_methods) {
    CAPTURE(start.p, margin, name(method));
    const Inspiral run = evolve(pn(), {start}, 1e-4, method, {}, {.margin = margin});
    CHECK(run.stop == InspiralStop::separatrix);
    CHECK(mentions(run, "separatrix"));
    CHECK(run.converged);
    CHECK(run.points.front().p == start.p);
    CHECK(run.points.back().t == run.end.t);
    CHECK(std::ranges::is_sorted(run.points, {}, &InspiralPoint::phi));
    const auto gap = [](const InspiralPoint& x) { return x.p - 6 - 2 * x.e; };
    CHECK(gap(std::ranges::min(run.points, {}, gap)) > margin - 1e-9);
    CHECK(gap(run.end) < margin + 0.1);
  }
}

TEST_CASE("times after the end are left out") {
  for (const InspiralMethod method : all_methods) {
    const Inspiral run = evolve(pn(), {{9, 0.2}}, 1e-3, method, at_times({0, 10, 10, 1e9}));
    CHECK(run.points.size() == 3);
    CHECK(run.stop == InspiralStop::separatrix);
    CHECK(evolve(pn(), {{9, 0.2}}, 1e-3, method, evenly(5, 0)).points.size() == 1);
  }
}

TEST_CASE("a model is never asked for outside its region, whose edge stops the inspiral") {
  CustomForce model;
  model.region = [](const Orbit& orbit) { return orbit.p >= 10 && orbit.p <= 12.1; };
  for (const InspiralMethod method : all_methods) {
    const Inspiral run = evolve(model, {{12, 0.3}}, 1e-3, method);
    CHECK(run.stop == InspiralStop::edge);
    CHECK(mentions(run, "edge"));
    CHECK(run.end.p == Approx(10).margin(0.03));
  }
  // From the edge itself the derivatives are one-sided.
  const Differences edge(evolve(model, {{12.1, 0.3}}, 1e-5, post_adiabatic, evenly(9, 1e6)),
                         evolve(pn(), {{12.1, 0.3}}, 1e-5, post_adiabatic, evenly(9, 1e6)));
  CHECK(edge.phi < 1e-4);
}

TEST_CASE("a force that pushes outwards ends in escape, and a conservative one never ends") {
  CustomForce thrust;
  thrust.first = [](const OrbitState& x) { return Acceleration{0, 1e-2 * x.uphi() * x.uphi()}; };
  for (const InspiralMethod method : all_methods) {
    const Inspiral run = evolve(thrust, {{10, 0.2}}, 1e-2, method, evenly(10));
    CHECK(run.stop == InspiralStop::escape);
    CHECK(run.end.p > 30);
    CHECK(mentions(run, "expansion fails") == (method == post_adiabatic));
  }
  CustomForce spring;
  spring.first = [](const OrbitState& x) { return Acceleration{1 / (x.r() * x.r()), 0}; };
  const Inspiral run = evolve(spring, {{10, 0.2}}, 1e-3, post_adiabatic, evenly(10));
  CHECK(run.stop == InspiralStop::time);
  CHECK(run.converged);
  CHECK(mentions(run, "never ends"));
  CHECK(run.end.p == Approx(10).margin(0.01));
  CHECK(expansion_errors(spring, {{10, 0.2}}, 1e-3, 100).over_estimates < 1);
}

TEST_CASE("a force too rough for the tolerance is flagged or refused") {
  CustomForce kick;
  kick.first = [](const OrbitState& x) {
    return Acceleration{0, x.e_cos_chi > 0.3 * x.e ? -1e-2 * x.uphi() : 0};
  };
  const Inspiral direct = evolve(kick, {{12, 0.4}}, 1e-3, osculating, at_times({600}));
  CHECK(!direct.converged);
  CHECK(mentions(direct, "missed its tolerance"));

  CustomForce noisy;
  noisy.first = [](const OrbitState& x) {
    const Acceleration f = pn().first_order(x);
    return Acceleration{f.r, f.phi * (1 + 1e-6 * std::sin(1e9 * x.p))};
  };
  CHECK_THAT(complaint<InputError>([&] {
               return TwoTimescale(noisy, {{12, 0.01}});
             }),
             Contains("raise the tolerance"));
}

TEST_CASE("a force with a step or a kink ends soon, flagged, and within its estimates") {
  const bool kink = GENERATE(false, true);
  long long calls = 0;
  CustomForce drag;
  drag.first = [&](const OrbitState& x) {
    ++calls;
    const double strength = kink ? std::max(10 - x.r(), 0.0) : static_cast<double>(x.r() < 10);
    const Acceleration f = pn().first_order(x);
    return Acceleration{f.r, f.phi - 1e-3 * strength * x.uphi()};
  };
  const auto fly = [&](InspiralMethod method, const Sampling& sampling) {
    calls = 0;
    Inspiral run = evolve(drag, {{12, 0.3}}, 1e-4, method, sampling);
    CAPTURE(kink, name(method));
    CHECK(calls < 3'000'000);  // a few seconds if the force is in Python
    CHECK(!run.converged);
    return run;
  };
  const Inspiral whole = fly(post_adiabatic, {});
  CHECK(gap_of({whole.end.p, whole.end.e}) < 0.3);
  const Sampling times = evenly(9, 0.8 * whole.end.t);
  CHECK(Differences(fly(post_adiabatic, times), fly(osculating, times)).over_estimates < 1);
}

TEST_CASE("dry friction, which ends e at once and has no averaged solution, is soon refused") {
  long long calls = 0;
  CustomForce friction;
  friction.first = [&](const OrbitState& x) {
    ++calls;
    const Acceleration f = pn().first_order(x);
    return Acceleration{f.r - std::copysign(1e-3, x.ur()), f.phi};
  };
  CHECK_THAT(complaint<InputError>([&] {
               return TwoTimescale(friction, {{12, 0.3}});
             }),
             Contains("too rough"));
  CHECK(calls < 5'000'000);
}

TEST_CASE("from a wide orbit the end is at the separatrix, and flagged if its time is lost") {
  const InspiralMethod method = GENERATE(adiabatic, post_adiabatic);
  const double p = GENERATE(300, 1e4, 1e6);
  CAPTURE(p, name(method));
  const TwoTimescale solution(pn(), {{p, 0.1}});
  const Inspiral run = solution.inspiral(1e-5, method);
  CHECK(run.stop == InspiralStop::separatrix);
  CHECK(gap_of({run.end.p, run.end.e}) == Approx(0.05).margin(0.01));
  CHECK(solution.slow_variables(solution.duration()).p[0] < 6.2);
  CHECK(run.end.p_error < p / 10);
  CHECK(run.converged == (p == 300));
  CHECK(mentions(run, "too long") == !run.converged);
  CHECK(solution.inspiral(1e-5, method, evenly(3, run.end.t / 2)).converged);
}

TEST_CASE("a two-timescale solution comes back from its bytes") {
  const TwoTimescale solution(pn(), {{12, 0.3}, 1, 2});
  const std::string bytes = solution.bytes();
  const Inspiral again = TwoTimescale::from_bytes(bytes).inspiral(1e-4);
  CHECK(again.end.phi == solution.inspiral(1e-4).end.phi);
  CHECK(again.end.phi_error == solution.inspiral(1e-4).end.phi_error);
  CHECK(again.notes == solution.inspiral(1e-4).notes);
  for (const std::size_t size : {std::size_t{0}, std::size_t{20}, bytes.size() - 1}) {
    CHECK_THROWS_AS(TwoTimescale::from_bytes(bytes.substr(0, size)), InputError);
  }
}

TEST_CASE("the phase that a model's own error could cost is the phase that it does cost") {
  // This model is too weak by up to 1e-6, more so as p falls, and says so.
  struct Doubtful : CustomForce {
    [[nodiscard]] double relative_error(const Orbit& orbit) const override {
      return 0.5e-6 * (1 - std::tanh((orbit.p - 15) / 4));
    }
  } model;
  model.first = [&model](const OrbitState& x) {
    const double strength = 1 - model.relative_error({x.p, x.e});
    const Acceleration f = pn().first_order(x);
    return Acceleration{strength * f.r, strength * f.phi};
  };
  const InspiralStart start{{20, 0.1}};
  const double eps = 1e-3;
  const double end = GENERATE(0.3, 0.95) * TwoTimescale(pn(), start).duration() / eps;
  for (const InspiralMethod method : all_methods) {
    CAPTURE(end, name(method));
    const auto fly = [&](const ForceModel& force) {
      return evolve(force, start, eps, method, at_times({end}), {.tolerance = 1e-13});
    };
    const Inspiral run = fly(model);
    const std::string& note = run.notes.back();
    const double stated = std::stod(note.substr(note.find("about") + 5));
    const double cost = std::abs(run.end.q_phi - fly(pn()).end.q_phi);
    CHECK(stated > 0.8 * cost);
    CHECK(stated < 2 * cost);
  }
}

TEST_CASE("exceptions from the model and from the poll reach the caller") {
  CustomForce broken;
  broken.first = [](const OrbitState&) -> Acceleration { throw std::domain_error("mine"); };
  CustomForce not_a_number;
  not_a_number.first = [](const OrbitState& x) {
    return x.p > 11 ? pn().first_order(x) : Acceleration{std::nan(""), 0};
  };
  CustomForce broken_clock;
  broken_clock.clock = [](const Orbit& orbit) { return orbit.p > 11 ? 0 : std::nan(""); };
  for (const InspiralMethod method : all_methods) {
    CHECK_THROWS_AS(evolve(broken, {{12, 0.3}}, 1e-3, method), std::domain_error);
    for (const CustomForce& model : {not_a_number, broken_clock}) {
      CHECK_THAT(complaint<InputError>([&] {
                   return evolve(model, {{12, 0.3}}, 1e-3, method, at_times({1e6}));
                 }),
                 Contains("not finite"));
    }
    int calls = 0;
    const Poll poll = [&] {
      if (++calls == 100) throw std::range_error("interrupted");
    };
    CHECK_THROWS_AS(evolve(pn(), {{12, 0.3}}, 1e-6, method, at_times({1e8}), {}, poll),
                    std::range_error);
  }
}

TEST_CASE("bad requests are refused by name") {
  const InspiralMethod method = GENERATE(osculating, adiabatic, post_adiabatic);
  const auto refusal = [&](const InspiralStart& start, double eps, const Sampling& sampling = {},
                           const InspiralSettings& settings = {}) {
    return complaint<InputError>(
        [&] { return evolve(pn(), start, eps, method, sampling, settings); });
  };
  const double nan = std::numeric_limits<double>::quiet_NaN();
  const InspiralStart good{{10, 0.3}};
  for (const double eps : {0.0, -1e-4, nan, 2.0, HUGE_VAL}) {
    CHECK_THAT(refusal(good, eps), Contains("mass ratio"));
  }
  CHECK_THAT(refusal({{6.5, 0.3}}, 1e-3), Contains("separatrix"));
  CHECK_THAT(refusal({{6.61, 0.3}}, 1e-3), Contains("margin"));
  CHECK_THAT(refusal({{10, 1}}, 1e-3), Contains("e = 1"));
  CHECK_THAT(refusal({{1e7, 0}}, 1e-3), Contains("p = 10000000"));
  CHECK_THAT(refusal({{10, 0.3}, nan}, 1e-3), Contains("chi"));
  CHECK_THAT(refusal(good, 1e-3, at_times({2, 1})), Contains("increasing"));
  CHECK_THAT(refusal(good, 1e-3, at_times({-1})), Contains("negative"));
  CHECK_THAT(refusal(good, 1e-3, at_times({1, nan})), Contains("finite"));
  CHECK_THAT(refusal(good, 1e-3, evenly(1'000'000'000)), Contains("samples"));
  CHECK_THAT(refusal(good, 1e-3, {}, {.tolerance = 0}), Contains("tolerance"));
  CHECK_THAT(refusal(good, 1e-3, {}, {.margin = -1}), Contains("margin"));
  if (method == osculating) CHECK_THAT(refusal(good, 1e-12), Contains("use the 1pa method"));
  if (method == post_adiabatic) CHECK_THAT(refusal({{7, 0.3}}, 0.1), Contains("too large"));
}

TEST_CASE("units of time") {
  // G M_sun / c^3 is 4.925490947 microseconds.
  CHECK(1 / TimeUnit("s", 1e6).length() == Approx(4.925490947).epsilon(1e-9));
  const TimeUnit years("yr", 3e5);
  CHECK(years.length() / TimeUnit("s", 3e5).length() == Approx(31557600).epsilon(1e-14));
  for (int j = 0; j < 1000; ++j) CHECK(years.from_M(j / 100.0 * years.length()) == j / 100.0);
  CHECK_THROWS_AS(TimeUnit("s"), InputError);
  CHECK_THROWS_AS(TimeUnit("days", 1), InputError);
  CHECK_THROWS_AS(TimeUnit("M", -1), InputError);
}

}  // namespace apsis::test
