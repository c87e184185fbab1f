// The sums against their definitions, on a made-up inspiral whose modes turn round and cross zero.

#include <catch2/catch.hpp>
#include <cmath>
#include <numbers>
#include <random>

#include "support/fft.hpp"
#include "support/gauss.hpp"
#include "waveform/frequency_sum.hpp"
#include "waveform/phasor.hpp"
#include "waveform/signal.hpp"

namespace apsis::waveform {
namespace {

using std::numbers::pi;

/// Both frequencies have a branch point just after the end, as at the separatrix. The radial one
/// rises and then falls.
Emitter made_up(double duration, int largest_l, int largest_n) {
  const auto root = [=](double t) { return std::sqrt(1.002 - t / duration); };
  Emitter emitter;
  emitter.span = {0, duration};
  for (int l = 2; l <= largest_l; ++l) {
    for (int m = 0; m <= l; ++m) {
      for (int n = m > 0 ? -largest_n : 1; n <= largest_n; ++n) emitter.modes.push_back({l, m, n});
    }
  }
  emitter.angles = [=](double t) {
    const double s = root(t);
    const double integral = -duration * s * s * s * 2 / 3;  // of s
    return Angles{0.03 * integral + 0.024 * t * t / (2 * duration) - 0.01 * t + 0.02 * duration,
                  0.07 * t - 0.04 * integral - 0.0267 * duration};
  };
  set_radiation(emitter, [=, modes = emitter.modes](double t) {
    const double s = root(t);
    Radiation radiation;
    for (const auto [l, m, n] : modes) {
      const double size = std::pow(0.3, 2 * l - m - 2) * std::pow(0.2 + 0.2 * s, std::abs(n));
      radiation.amplitudes.push_back(std::polar(size, l + 0.7 * n * s));
    }
    return radiation;
  });
  return emitter;
}

/// h+ - i hx, term by term.
Amplitude by_definition(const Emitter& emitter, std::span<const ModeIndex> modes,
                        const Observer& observer, double t) {
  const Angles angles = emitter.angles(t);
  const std::vector<Amplitude> amplitudes = emitter.amplitudes(t, modes);
  Amplitude sum = 0;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    const auto [l, m, n] = modes[i];
    const Amplitude z = amplitudes[i] * std::polar(1.0, -m * angles.q_phi - n * angles.q_r);
    sum += z * spin_weighted_harmonic(l, m, observer.theta, observer.phi) +
           std::pow(-1, l) * std::conj(z) *
               spin_weighted_harmonic(l, -m, observer.theta, observer.phi);
  }
  return sum * std::polar(1.0, -2 * observer.psi);
}

std::vector<Amplitude> sampled(const Signal& signal, const WaveAxis& times, int threads = 1) {
  std::vector<Amplitude> values(times.size());
  signal.observed.sample(times, threads, {}, [&](std::size_t first, auto plus, auto cross) {
    for (std::size_t j = 0; j < plus.size(); ++j) values[first + j] = {plus[j], -cross[j]};
  });
  return values;
}

WaveformSettings to_tolerance(double tolerance) {
  WaveformSettings settings;
  settings.tolerance = tolerance;
  return settings;
}

TEST_CASE("the phasor is the exponential", "[waveform]") {
  for (double angle = -1e5; angle < 1e5; angle += 0.003 * std::abs(angle) + 0.01) {
    const Complex<double> z = phasor(angle);
    REQUIRE(std::abs(Amplitude(z.re, z.im) - std::polar(1.0, angle)) <
            1e-15 + 4e-16 * std::abs(angle));
  }
}

TEST_CASE("the spin-weighted harmonics are orthonormal", "[waveform]") {
  const int m = GENERATE(-12, -2, -1, 0, 1, 2, 3, 12);
  for (int l = std::max(2, std::abs(m)); l <= 25; l += 3) {
    for (int other = l; other <= l + 2; ++other) {
      Amplitude product = 0;
      for (const auto [x, weight] : gauss_rule(-1, 1)) {
        product += 2 * pi * weight * spin_weighted_harmonic(l, m, std::acos(x), 0.4) *
                   std::conj(spin_weighted_harmonic(other, m, std::acos(x), 0.4));
      }
      CHECK(std::abs(product - (other == l ? 1.0 : 0.0)) < 1e-13);
    }
  }
}

TEST_CASE("the strain is within its error of the sum of all modes, and that within the tolerance",
          "[waveform]") {
  const Emitter emitter = made_up(3e5, 6, 12);
  std::mt19937 random(7);
  std::uniform_real_distribution<double> uniform;
  for (const double tolerance : {1e-2, 1e-4, 1e-9}) {
    const Observer observer{pi * uniform(random), 7 * uniform(random), uniform(random), {}};
    const Signal signal(emitter, observer, 1, to_tolerance(tolerance), {});
    std::vector<double> times{emitter.span.to, 0};  // in no order
    for (int j = 0; j < 60; ++j)
      times.push_back(emitter.span.to * (1 - std::pow(uniform(random), 3)));
    const std::vector<Amplitude> values = sampled(signal, WaveAxis(times));
    double worst = 0;
    for (std::size_t j = 0; j < times.size(); ++j) {
      worst = std::max(
          worst, std::abs(values[j] - by_definition(emitter, emitter.modes, observer, times[j])));
    }
    CAPTURE(tolerance, signal.summary.modes.size());
    CHECK(worst <= signal.summary.error * signal.summary.peak);
    CHECK(signal.summary.error <= tolerance);
    CHECK(signal.summary.converged);
    if (tolerance > 1e-3) CHECK(signal.summary.modes.size() < emitter.modes.size() / 3);
  }
}

TEST_CASE("amplitudes that miss the tolerance flag the waveform", "[waveform]") {
  Emitter emitter = made_up(1e4, 3, 3);
  emitter.radiation = [exact = emitter.radiation](double t) {
    return Radiation{exact(t).amplitudes, 1e-3};
  };
  CHECK(Signal(emitter, {}, 1, to_tolerance(1e-2), {}).summary.converged);
  const WaveformSummary summary = Signal(emitter, {}, 1, to_tolerance(1e-4), {}).summary;
  CHECK_FALSE(summary.converged);
  CHECK(summary.error * summary.peak >= 1e-3);
  CHECK_THAT(summary.notes.back(), Catch::Contains("misses the tolerance"));
}

TEST_CASE("listed modes are summed, with or without their partners", "[waveform]") {
  const Emitter emitter = made_up(1e5, 4, 6);
  const Observer observer{2.0, 0.4, 0.3, {}};
  const std::vector<ModeIndex> pairs{{2, 0, 1}, {2, 2, -3}, {2, 2, 1}, {3, 2, 1}, {4, 1, 6}};
  const WaveAxis times(4321.0, 23);
  const auto listed = [&](int sign, bool partners) {
    WaveformSettings settings = to_tolerance(1e-9);
    for (const auto [l, m, n] : pairs) settings.modes.push_back({l, sign * m, sign * n});
    settings.partners = partners;
    return sampled(Signal(emitter, observer, 1, settings, {}), times);
  };
  const auto both = listed(-1, true);
  const auto own = listed(1, false);
  const auto others = listed(-1, false);
  for (std::size_t j = 0; j < times.size(); ++j) {
    CHECK(std::abs(both[j] - by_definition(emitter, pairs, observer, times[j])) < 1e-10);
    CHECK(std::abs(own[j] + others[j] - both[j]) < 1e-10);
    CHECK(std::abs(others[j]) > 1e-3);
  }
}

TEST_CASE("threads change no bit, and the signal is 0 outside its span", "[waveform]") {
  const Signal signal(made_up(1e5, 3, 4), {1, 0, 0, {}}, 1, to_tolerance(1e-4), {});
  const WaveAxis times(5.0, 20010);
  const std::vector<Amplitude> values = sampled(signal, times);
  CHECK(values == sampled(signal, times, 3));
  CHECK(values[20000] != 0.0);
  CHECK(values[20001] == 0.0);
  const Poll stop = [] { throw std::runtime_error("stop"); };
  CHECK_THROWS_WITH(signal.observed.sample(times, 3, stop, [](std::size_t, auto, auto) {}), "stop");
}

/// The transform at the multiples of 1 / duration, by Gauss's rule on each of `steps` steps.
Polarised<std::vector<Amplitude>> by_quadrature(const Signal& signal, int steps) {
  const double step = signal.summary.span.latest / steps;
  Polarised<std::vector<Amplitude>> sums;
  sums.fill(std::vector<Amplitude>(steps));
  for (const auto [x, weight] : gauss_rule(0, 1)) {
    std::vector<double> times;
    for (int j = 0; j < steps; ++j) times.push_back((j + x) * step);
    const std::vector<Amplitude> values = sampled(signal, WaveAxis(times));
    for (const int k : {0, 1}) {
      std::vector<Amplitude> part;
      for (const Amplitude& h : values) part.emplace_back(k == 0 ? h.real() : -h.imag());
      fft_forward(part);
      for (int j = 0; j < steps; ++j)
        sums[k][j] += part[j] * std::polar(weight * step, -2 * pi * j * x / steps);
    }
  }
  return sums;
}

TEST_CASE("the spectrum is within its error of the Fourier integral", "[waveform]") {
  // From a signal too short for stationary phase, to one that is nearly all stationary phase.
  const auto [duration, tolerance] = GENERATE(std::pair(2e3, 1e-3), std::pair(1e4, 1e-4),
                                              std::pair(4e5, 1e-3), std::pair(4e5, 1e-5));
  const Signal signal(made_up(duration, 2, 6), {1, 0.4, 0.2, {}}, 1, to_tolerance(tolerance), {});
  const int steps = fft_size(static_cast<int>(duration / 10));
  const auto exact = by_quadrature(signal, steps);

  const FrequencySum sum(signal.observed.segments(), 0.1 * tolerance, 2, {});
  Polarised<std::vector<Amplitude>> found = exact;
  sum.sample(WaveAxis(1 / duration, steps), {found[0], found[1]}, {});
  double distance = 0;
  double size = 0;
  for (const int k : {0, 1}) {
    for (int j = 0; j < steps; ++j) {
      distance += std::norm(found[k][j] - exact[k][j]);
      size += std::norm(exact[k][j]);
    }
  }
  CAPTURE(duration, tolerance);
  CHECK(std::sqrt(distance / size) <= sum.error() + 1e-3 * tolerance);  // the parabolas' share
  CHECK(sum.error() < tolerance);

  // A sparse grid takes the end terms one by one.
  const int place = steps / 3;
  const std::vector<double> sparse{0, place / duration};
  Polarised<std::array<Amplitude, 2>> few;
  sum.sample(WaveAxis(sparse), {few[0], few[1]}, {});
  CHECK(std::abs(few[0][0] - found[0][0]) < 1e-8 * std::sqrt(size / steps));
  CHECK(std::abs(few[1][1] - found[1][place]) < 1e-8 * std::sqrt(size / steps));
}

}  // namespace
}  // namespace apsis::waveform
