#include "second_order_waves/reduction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "apsis/second_order.hpp"
#include "second_order_waves/source_pairing.hpp"

namespace apsis::second_order {
namespace {

// The strain is the integral of its rate, so A2 / A1 = Q / P1 - (i / omega) d ln(P1 / omega)/dt.
SecondOrderAmplitude amplitude_of_wave(const Wave& wave, const SourceTerms& terms) {
  const auto [l, m] = wave.test->multipole();
  const double omega = wave.test->omega();
  const double size = std::abs(wave.first_order);
  const double scale = 16 * std::numbers::pi * std::sqrt((l - 1.0) * l * (l + 1) * (l + 2));
  const auto ratio = [&](const Phased& part) { return conj(part.value()) / size; };
  const Number delay = Number(0, -1 / omega) * (ratio(terms.change) - terms.chirp / omega);
  const Phased total = terms.total();

  SecondOrderAmplitude mode;
  mode.l = l;
  mode.m = m;
  mode.k = wave.test->k();
  mode.omega = omega;
  mode.first_order =
      Number(0, ((l + m) % 2 == 0 ? 1 : -1) * scale / omega) * conj(wave.first_order);
  mode.quadratic = mode.first_order * ratio(terms.quadratic);
  mode.particle = mode.first_order * ratio(terms.particle);
  mode.slow = mode.first_order * (ratio(terms.slow) + delay);
  mode.second_order = mode.quadratic + mode.particle + mode.slow;
  const double delay_error = terms.change.error() / std::abs(omega);
  mode.second_order_error = scale / std::abs(omega) * (total.error() + delay_error);
  mode.flux = scale * scale * size * size / (8 * std::numbers::pi);
  mode.flux_ratio_quadratic = 2 * ratio(terms.quadratic).real();
  mode.flux_ratio_particle = 2 * ratio(terms.particle).real();
  mode.flux_ratio_slow = 2 * ratio(terms.slow).real();
  mode.flux_ratio = 2 * ratio(total).real();
  mode.flux_ratio_error = (2 * total.error() + delay_error) / size;
  mode.angular_momentum_flux_ratio = mode.flux_ratio + delay.real();
  return mode;
}

/// The terms of each wave, times the unit that makes P1 real.
std::vector<SourceTerms> terms_of_waves(const WavePlan& plan, const SourcePairing& pairing,
                                        std::span<const Section> outside) {
  std::vector<SectionReader> panels(outside.begin(), outside.end());
  std::vector<SourceTerms> terms;
  for (const Wave& wave : plan.waves()) {
    Unsplit sum;
    for (SectionReader& reader : panels) {
      Unsplit panel;
      reader.read(panel);
      sum.value += panel.value;
      sum.error += panel.error;
      sum.rim += panel.rim;
    }
    const Number unit = conj(wave.first_order) / std::abs(wave.first_order);
    terms.push_back(pairing.terms_of(terms.size(), unit, sum));
  }
  return terms;
}

/// The error in the Q of each wave that just meets the tolerance, in its amplitude and in its flux.
std::vector<double> allowed_errors(std::span<const Wave> waves, std::span<const SourceTerms> terms,
                                   double tolerance) {
  std::map<int, std::array<double, 2>> largest;  // P1 and Q, by l
  for (std::size_t n = 0; n < waves.size(); ++n) {
    auto& [first, second] = largest[waves[n].test->multipole().l];
    first = std::max(first, std::abs(waves[n].first_order));
    second = std::max(second, std::abs(terms[n].total().value()));
  }
  std::vector<double> allowed;
  for (const Wave& wave : waves) {
    const auto [first, second] = largest[wave.test->multipole().l];
    allowed.push_back(tolerance * std::min(std::max(first, second),
                                           first * first / (2 * std::abs(wave.first_order))));
  }
  return allowed;
}

/// An unlisted harmonic may have twice the flux ratio of the nearest listed one.
void add_up_fluxes(const WavePlan& plan, SecondOrderAmplitudes& result) {
  for (std::size_t n = 0; n < result.modes.size(); ++n) {
    const SecondOrderAmplitude& mode = result.modes[n];
    const double unlisted = 2 * plan.waves()[n].unlisted * (1 + std::abs(mode.flux_ratio));
    const auto add = [&](SecondOrderFlux& sum, double flux, double ratio) {
      sum.first_order += flux;
      sum.second_order += flux * ratio;
      sum.second_order_error += std::abs(flux) * (mode.flux_ratio_error + unlisted);
    };
    add(result.energy, mode.flux, mode.flux_ratio);
    add(result.angular_momentum, mode.m / mode.omega * mode.flux, mode.angular_momentum_flux_ratio);
  }
}

/// A gauge vector has no natural size, so it is measured against its terms.
void check_gauges(const WavePlan& plan, const SourcePairing& pairing,
                  SecondOrderAmplitudes& result) {
  double size = 0;
  for (std::size_t index = plan.waves().size(); index < plan.tests().size(); ++index) {
    const SourceTerms terms = pairing.terms_of(index);
    size += std::abs(terms.quadratic.value()) + std::abs(terms.particle.value()) +
            std::abs(terms.slow.value());
    result.pure_gauge += std::abs(terms.total().value());
    result.pure_gauge_error += terms.total().error();
  }
  result.pure_gauge /= size;
  result.pure_gauge_error /= size;
  if (result.pure_gauge <= result.pure_gauge_error + 1e-3 * result.tolerance) return;
  result.notes.push_back(
      fmt::format("a check fails: the amplitudes depend on the gauge of the test field by {:.1e}",
                  result.pure_gauge));
}

}  // namespace

Verdict reduce_waves(const WavePlan& plan, double tolerance, std::span<const Section> fields,
                     std::span<const Section> outside, std::span<const Section> tube) {
  const Layout& layout = plan.layout();
  const SourcePairing pairing(layout, plan.tests(), fields, tube);
  const std::vector<SourceTerms> terms = terms_of_waves(plan, pairing, outside);
  SecondOrderAmplitudes result;
  result.orbit = layout.trajectory().orbit();
  result.tolerance = tolerance;
  result.lmax = layout.resolution.test_l;
  result.field_lmax = layout.resolution.lmax;

  const std::vector<double> allowed = allowed_errors(plan.waves(), terms, tolerance);
  Verdict verdict;
  std::size_t worst = 0;
  for (std::size_t index = 0; index < terms.size(); ++index) {
    const Wave& wave = plan.waves()[index];
    const SecondOrderAmplitude& mode =
        result.modes.emplace_back(amplitude_of_wave(wave, terms[index]));
    for (int axis = 0; axis < axis_count; ++axis) {
      verdict.excess[axis] =
          std::max(verdict.excess[axis], terms[index].total().error(axis) / allowed[index]);
    }
    const double excess =
        mode.second_order_error * std::abs(wave.first_order / mode.first_order) / allowed[index];
    if (excess <= verdict.worst) continue;
    verdict.worst = excess;
    worst = index;
  }
  if (!(verdict.worst <= 1)) {
    const SecondOrderAmplitude& mode = result.modes[worst];
    result.notes.push_back(fmt::format(
        "the amplitudes miss the tolerance {:g}: that of (l, m, k) = ({}, {}, {}) reaches {:.1e}",
        tolerance, mode.l, mode.m, mode.k, verdict.worst * tolerance));
  }
  add_up_fluxes(plan, result);
  check_gauges(plan, pairing, result);
  result.converged = result.notes.empty();
  verdict.result = Result::of(std::move(result));
  return verdict;
}

}  // namespace apsis::second_order
