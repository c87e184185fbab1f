// The cost of inspirals from (20, 0.5) with the test force, and of complete ones with the shipped
// tables, in CPU time and as ratios within one run. Exits with 1 if a target is missed. It takes
// about 20 s.

#include "apsis/inspiral.hpp"

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <boost/numeric/odeint/algebra/array_algebra.hpp>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>
#include <cmath>
#include <ctime>

#include "apsis/complete_inspiral.hpp"
#include "inspiral/osculating.hpp"

namespace {

using namespace apsis;

constexpr InspiralStart start{{20, 0.5}};
constexpr auto direct = InspiralMethod::osculating;
constexpr auto fast = InspiralMethod::post_adiabatic;

/// The median of several runs.
template <class Work>
double seconds(int runs, const Work& work) {
  std::vector<double> times;
  for (int run = 0; run < runs; ++run) {
    const std::clock_t before = std::clock();
    static_cast<void>(work());
    times.push_back(static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC);
  }
  std::ranges::sort(times);
  return times[times.size() / 2];
}

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

Sampling points(long long count, std::optional<double> until = {}) {
  return {.times = {}, .count = count, .until = until};
}

/// The textbook way to phi: the same equations for (p, e, chi, phi) in t, with adaptive steps.
double textbook_phi(const ForceModel& model, double eps, double until, double tolerance) {
  namespace odeint = boost::numeric::odeint;
  using State = std::array<double, 4>;
  const auto system = [&](const State& y, State& dy, double /*t*/) {
    const auto [p, e, chi, phi] = y;
    const double c = std::cos(chi);
    const double s = std::sin(chi);
    const Acceleration f = model.first_order({p, e, e * c, e * s});
    const auto rates = inspiral::osculating_rates(p, e * c, e * s, {eps * f.r, eps * f.phi});
    dy = {rates.p, c * rates.forced_a + s * rates.forced_b,
          1 + (c * rates.forced_b - s * rates.forced_a) / e, rates.phi};
    for (double& rate : dy) rate /= rates.t;
  };
  State y{start.orbit.p, start.orbit.e, 0, 0};
  using Stepper = odeint::controlled_runge_kutta<odeint::runge_kutta_fehlberg78<State>>;
  static const Stepper::stepper_type method;  // static, as Odeint copies its unset scratch space
  Stepper stepper({tolerance, 0}, {}, method);
  odeint::integrate_adaptive(std::ref(stepper), system, y, 0.0, until, 1.0);
  return y[3];
}

void compare_with_textbook(const ForceModel& model) {
  constexpr double eps = 1e-4;
  constexpr double until = 1e7;
  const auto phi = [&](double tolerance) {
    return evolve(model, start, eps, direct, points(2, until), {.tolerance = tolerance}).end.phi;
  };
  const double exact = phi(1e-13);
  double result = 0;
  const double ours = seconds(1, [&] { return result = phi(InspiralSettings().tolerance); });
  fmt::print("Direct integration to t = 1e7 at 1e-4: {:.2f} s, phi off by {:.0e}\n", ours,
             std::abs(result - exact));
  for (const double tolerance : {1e-10, 1e-12}) {
    const double time =
        seconds(1, [&] { return result = textbook_phi(model, eps, until, tolerance); });
    fmt::print("  adaptive steps in t at {:.0e}: {:.1f} times as long, phi off by {:.0e}\n",
               tolerance, time / ours, std::abs(result - exact));
  }
}

/// Returns the time of the slowest whole inspiral.
double time_complete_inspirals() {
  const auto losses = default_losses();
  const Binary binary{1e-6};
  fmt::print("Whole complete inspirals with 1001 points, once the tables are loaded\n");
  double slowest = 0;
  for (const Orbit& orbit : {Orbit{12, 0.5}, Orbit{10, 0}, Orbit{32.4, 0.7}}) {
    const auto run = [&] { return evolve_complete(*losses, {orbit}, binary); };
    const double whole = seconds(51, run);
    const double solving = seconds(51, [&] { return MeanMotion(*losses, {orbit}, binary); });
    fmt::print("  from ({}, {}): {:.2f} ms, of which {:.2f} to solve; phase error {:.1e} rad\n",
               orbit.p, orbit.e, 1e3 * whole, 1e3 * solving, run().end.q_phi_error);
    slowest = std::max(slowest, whole);
  }
  fmt::print("  the start for a duration: {:.1f} ms\n",
             1e3 * seconds(11, [&] { return start_for_duration(*losses, 0.5, 1e8, binary); }));
  return slowest;
}

}  // namespace

int main() {
  const auto model = post_newtonian_force();
  const auto whole = [&](InspiralMethod method, double eps, long long count) {
    return evolve(*model, start, eps, method, points(count));
  };
  bool met = true;
  const auto target = [&](std::string_view what, double value, std::string_view bound, bool holds) {
    fmt::print("{:<58}{:>9.4g}  {:<14}{}\n", what, value, bound, holds ? "met" : "MISSED");
    met = met && holds;
  };

  const double cold = seconds(1, [&] { return whole(fast, 1e-5, 100); });
  const double short_run = seconds(1, [&] { return whole(direct, 1e-3, 100); });
  const double memory = peak_megabytes();
  const double long_run = seconds(1, [&] { return whole(direct, 1e-5, 100); });
  const double growth = peak_megabytes() - memory;
  const double first = seconds(51, [&] { return whole(fast, 1e-5, 100); });
  const TwoTimescale solution(*model, start);
  const double further = seconds(501, [&] { return solution.inspiral(2e-5, fast, points(100)); });
  const double many = seconds(3, [&] { return solution.inspiral(2e-5, fast, points(100'000)); });

  fmt::print("Whole inspirals with 100 points\n");
  fmt::print("  direct: {:.3f} s at 1e-3, {:.2f} s at 1e-5\n", short_run, long_run);
  fmt::print(
      "  1PA: {:.2f} ms, or {:.2f} ms as a process's first; a further mass ratio {:.3f} ms; "
      "each point {:.1f} us\n",
      1e3 * first, 1e3 * cold, 1e3 * further, 10 * many);
  target("direct over 1PA at 1e-5", long_run / first, "at least 1000", long_run >= 1000 * first);
  // FFTW's planner takes milliseconds to start, once per process. That is no cost of an inspiral.
  fmt::print("{:<58}{:>9.4g}\n", "  with the start-up of a new process counted in",
             long_run / cold);
  target("a further mass ratio over the first", further / first, "under 0.1", further < first / 10);
  target("MB more for direct integration of 100 times the orbits", growth, "under 1", growth < 1);
  compare_with_textbook(*model);
  const double complete = 1e3 * time_complete_inspirals();
  target("ms for the slowest complete inspiral", complete, "under 5", complete < 5);
  return met ? 0 : 1;
}
