// The public calls on geodesics, against an independent code and the quadrupole formula.

#include "apsis/waveform.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>
#include <random>

#include "apsis/error.hpp"
#include "waveform/sky.hpp"

namespace apsis {
namespace {

using Number = std::complex<double>;

Waveform geodesic_waves(const Orbit& orbit, const Observer& observer, double end,
                        double tolerance) {
  WaveSource source;
  source.start.orbit = orbit;
  WaveformSettings settings;
  settings.tolerance = tolerance;
  return {source, observer, {0, end}, settings};
}

std::vector<Number> strain_of(const Waveform& waves, const WaveAxis& times) {
  std::vector<Number> values(times.size());
  waves.strain(times, values);
  return values;
}

TEST_CASE("a geodesic meets the Teukolsky equation's waveform", "[waveform]") {
  // h+ and hx at t = 0, 40, ..., computed with pybhpt 0.9.11 for l <= 30, and good to 1e-9.
  constexpr std::array<std::array<double, 2>, 8> expected{{{-0.33268146385, 0.00838180178},
                                                           {0.24851540907, -0.03269979744},
                                                           {-0.08563468810, 0.14850195144},
                                                           {-0.13280336093, -0.09934081665},
                                                           {0.14140761181, -0.09283792097},
                                                           {0.08352961278, 0.13200103804},
                                                           {-0.17565072784, 0.03667074104},
                                                           {0.03255961822, -0.17003796955}}};
  const double tolerance = GENERATE(1e-2, 1e-4, 1e-8);
  const Waveform waves = geodesic_waves({10, 0.3}, {1.0, 0.4, 0, {}}, 280, tolerance);
  const WaveformSummary& summary = waves.summary();
  CHECK(summary.converged);
  CHECK(summary.peak < 0.3328);
  const std::vector<Number> found = strain_of(waves, {40, 8});
  for (std::size_t j = 0; j < found.size(); ++j) {
    CAPTURE(tolerance, j);
    CHECK(std::abs(found[j] - Number(expected[j][0], -expected[j][1])) <
          summary.error * summary.peak + 1e-9);
  }
}

TEST_CASE("a listed mode of a geodesic keeps its digits, however weak", "[waveform]") {
  WaveSource source;
  source.start.orbit = {10, 0.3};
  WaveformSettings settings;
  settings.tolerance = 0.1;
  settings.modes = {{2, -2, 6}};
  double q_r = 0;
  double q_phi = 0;
  Number amplitude;
  Waveform(source, {}, {0, 1}, settings).modes({1, 1}, {&q_r, 1}, {&q_phi, 1}, {&amplitude, 1});
  const Number expected(-5.50219664187029e-06, -1.33991193616825e-06);  // A(2, 2, -6) by pybhpt
  CHECK(std::abs(amplitude / expected - 1.0) < 1e-8);
}

TEST_CASE("a wide circular orbit meets the quadrupole formula", "[waveform]") {
  const double p = 5000;
  const double theta = 0.8;
  const Waveform waves = geodesic_waves({p, 0}, {theta, 0, 0, {}}, 1e6, 1e-6);
  const WaveAxis times(1e5, 10);
  const std::vector<Number> found = strain_of(waves, times);
  for (std::size_t j = 0; j < found.size(); ++j) {
    const double angle = 2 * times[j] / std::pow(p, 1.5);
    const Number expected(-2 / p * (1 + std::pow(std::cos(theta), 2)) * std::cos(angle),
                          4 / p * std::cos(theta) * std::sin(angle));
    CHECK(std::abs(found[j] - expected) < 4 / p * 1.5 / std::sqrt(p));  // the next order is v
  }
}

TEST_CASE("on random geodesics the error covers the distance from a tight run", "[waveform]") {
  std::mt19937 random(12);
  std::uniform_real_distribution<double> uniform;
  for (int trial = 0; trial < 3; ++trial) {
    const double e = 0.4 * uniform(random);
    const Orbit orbit{7 + 2 * e + 30 * uniform(random), e};
    const Observer observer{std::acos(2 * uniform(random) - 1), 6 * uniform(random), 0, {}};
    const double period = constants(orbit).radial_period;
    const WaveAxis times(period / 20, 200);
    const Waveform loose = geodesic_waves(orbit, observer, 10 * period, 1e-3);
    const auto rough = strain_of(loose, times);
    const auto fine = strain_of(geodesic_waves(orbit, observer, 10 * period, 1e-5), times);
    double distance = 0;
    double peak = 0;
    for (std::size_t j = 0; j < times.size(); ++j) {
      distance = std::max(distance, std::abs(rough[j] - fine[j]));
      peak = std::max(peak, std::abs(fine[j]));
    }
    CAPTURE(orbit.p, orbit.e, observer.theta);
    CHECK(distance < loose.summary().error * peak);
    CHECK(loose.summary().error < 1e-3);
  }
}

TEST_CASE("the multipoles, and the modes, add up to the strain", "[waveform]") {
  const Observer observer{2.2, -0.7, 0, {}};
  const Waveform waves = geodesic_waves({15, 0.2}, observer, 500, 1e-2);
  const std::vector<ModeIndex>& modes = waves.summary().modes;
  const WaveAxis times(100, 6);
  const std::vector<Number> strain = strain_of(waves, times);
  const auto harmonic = [&](int l, int m) {
    return waveform::spin_weighted_harmonic(l, m, observer.theta, observer.phi);
  };

  std::vector<Number> rest = strain;
  std::vector<Number> multipole(times.size());
  for (int l = 2; l <= modes.back().l; ++l) {
    for (int m = -l; m <= l; ++m) {
      waves.multipole(l, m, times, multipole);
      for (std::size_t j = 0; j < rest.size(); ++j) rest[j] -= multipole[j] * harmonic(l, m);
    }
  }
  for (const Number& left : rest) CHECK(std::abs(left) < 1e-13);

  std::vector<double> q_r(times.size());
  std::vector<double> q_phi(times.size());
  std::vector<Number> amplitudes(times.size() * modes.size());
  waves.modes(times, q_r, q_phi, amplitudes);
  Number sum = 0;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    const auto [l, m, n] = modes[i];
    const Number z = amplitudes[5 * modes.size() + i] * std::polar(1.0, -m * q_phi[5] - n * q_r[5]);
    sum += z * harmonic(l, m) + std::pow(-1, l) * std::conj(z) * harmonic(l, -m);
  }
  CHECK(std::abs(sum - strain[5]) < 1e-13);
  CHECK_THROWS_AS(waves.modes(times, q_r, q_phi, multipole), InputError);
}

}  // namespace
}  // namespace apsis
