#pragma once

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <functional>
#include <numbers>

#include "apsis/inspiral.hpp"

namespace apsis::test {

inline constexpr auto osculating = InspiralMethod::osculating;
inline constexpr auto adiabatic = InspiralMethod::adiabatic;
inline constexpr auto post_adiabatic = InspiralMethod::post_adiabatic;
inline constexpr std::array all_methods{osculating, adiabatic, post_adiabatic};

inline const ForceModel& pn() {
  static const auto model = post_newtonian_force();
  return *model;
}

/// The post-Newtonian force, with whichever parts a test replaces.
struct CustomForce : ForceModel {
  std::function<Acceleration(const OrbitState&)> first = [](const OrbitState& state) {
    return pn().first_order(state);
  };
  std::function<Acceleration(const OrbitState&)> second;
  std::function<bool(const Orbit&)> region;
  std::function<double(const Orbit&)> clock;

  [[nodiscard]] Acceleration first_order(const OrbitState& state) const override {
    if (!contains({state.p, state.e})) throw std::logic_error("asked for outside its region");
    return first(state);
  }
  [[nodiscard]] Acceleration second_order(const OrbitState& state) const override {
    return second(state);
  }
  [[nodiscard]] bool has_second_order() const override { return second != nullptr; }
  [[nodiscard]] bool contains(const Orbit& orbit) const override {
    return !region || region(orbit);
  }
  [[nodiscard]] double alpha(const Orbit& orbit) const override { return clock ? clock(orbit) : 0; }
};

inline Sampling at_times(std::vector<double> times) {
  return {.times = std::move(times), .count = 0, .until = {}};
}

inline Sampling evenly(long long count, std::optional<double> until = {}) {
  return {.times = {}, .count = count, .until = until};
}

/// The last few orbits before t.
inline Sampling window_before(double t) {
  std::vector<double> times;
  for (int j = 60; j >= 0; --j) times.push_back(t - 25.0 * j);
  return at_times(times);
}

inline bool mentions(const Inspiral& inspiral, std::string_view words) {
  return std::ranges::any_of(inspiral.notes, [&](const std::string& note) {
    return note.find(words) != std::string::npos;
  });
}

/// The largest differences between two inspirals. That of chi is taken modulo 2 pi, and that of
/// phi is not.
struct Differences {
  double p = 0;
  double e = 0;
  double chi = 0;
  double phi = 0;
  double r = 0;
  double over_estimates = 0;  ///< of any element, as a share of the two estimated errors together

  Differences(const Inspiral& one, const Inspiral& other) {
    REQUIRE(one.points.size() == other.points.size());
    REQUIRE(!one.points.empty());
    const auto note = [](double& largest, double value) {
      if (!(std::abs(value) <= largest)) largest = std::isnan(value) ? HUGE_VAL : std::abs(value);
    };
    const auto compare = [&](double& largest, double difference, double estimate) {
      note(largest, difference);
      if (difference != 0) note(over_estimates, difference / estimate);
    };
    for (std::size_t j = 0; j < one.points.size(); ++j) {
      const InspiralPoint& x = one.points[j];
      const InspiralPoint& y = other.points[j];
      compare(p, x.p - y.p, x.p_error + y.p_error);
      compare(e, x.e - y.e, x.e_error + y.e_error);
      compare(chi, std::remainder(x.chi - y.chi, 2 * std::numbers::pi), x.chi_error + y.chi_error);
      compare(phi, x.phi - y.phi, x.phi_error + y.phi_error);
      note(r, x.r - y.r);
    }
  }
};

/// The gauge-invariant rho of (Omega_r / Omega_phi)^2 = 1 - 6x + eps rho on a circular orbit, where
/// x^(3/2) is Omega_phi times the total mass, and that is 1 + eps `extra_mass`. Damour (2010,
/// arXiv:0910.5533) gives rho = 14 x^2 + (397/2 - 123 pi^2 / 16) x^3 + O(x^4 ln x).
inline double precession_shift(const ForceModel& model, double radius, double extra_mass) {
  const TwoTimescale solution(model, {{radius, 0}});
  const SlowVariables gain = solution.slow_variables(1e-3 * solution.duration());
  const SlowVariables start = solution.slow_variables(0);
  const double radial = (gain.q_r[1] - start.q_r[1]) / gain.q_r[0];
  const double azimuthal = (gain.q_phi[1] - start.q_phi[1]) / gain.q_phi[0];
  const double ratio = std::pow(gain.q_r[0] / gain.q_phi[0], 2);
  return 2 * ratio * (radial - azimuthal) + 2 * (1 - ratio) / 3 * (azimuthal + extra_mass);
}

/// Against direct integration, over the last orbits before the slow time T.
inline Differences expansion_errors(const ForceModel& model, const InspiralStart& start, double eps,
                                    double T, InspiralMethod method = post_adiabatic) {
  const Sampling window = window_before(T / eps);
  return {evolve(model, start, eps, method, window), evolve(model, start, eps, osculating, window)};
}

/// With a tenth of the mass ratio, the phase errors must be a tenth and those of p and e a
/// hundredth, to within the 30% that sampling a different stretch of the orbit can cause.
inline void check_post_adiabatic_scaling(const ForceModel& model, const InspiralStart& start,
                                         double eps, double T) {
  const Differences large = expansion_errors(model, start, eps, T);
  const Differences small = expansion_errors(model, start, eps / 10, T);
  CHECK(large.p / small.p == Approx(100).epsilon(0.3));
  CHECK(large.e / small.e == Approx(100).epsilon(0.3));
  CHECK(large.chi / small.chi == Approx(10).epsilon(0.3));
  CHECK(large.phi / small.phi == Approx(10).epsilon(0.3));
  CHECK(large.r / small.r == Approx(10).epsilon(0.3));
  CHECK(large.over_estimates < 1);
  CHECK(small.over_estimates < 1);
}

}  // namespace apsis::test
