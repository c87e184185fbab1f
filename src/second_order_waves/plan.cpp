#include "second_order_waves/plan.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "modes/limits.hpp"

namespace apsis::second_order {
namespace {

/// A harmonic whose P1 is this far below the strongest of its (l, m) is not listed. What it would
/// add to F2 is the square of that, times about k / e^2.
double faintest_wave(const Orbit& orbit, double tolerance) {
  return 0.03 * std::sqrt(tolerance) * std::min(1.0, 3 * orbit.e);
}

/// The fastest rate in lambda of the phase of a mode, which is that at a turning point.
double winding(const Trajectory& trajectory, int m, int k) {
  double fastest = 0;
  for (const double r : {trajectory.periapsis(), trajectory.apoapsis()}) {
    const double rate = trajectory.frequency(m, k) - m * trajectory.dphi_dt({.r = r});
    fastest = std::max(fastest, std::abs(rate) * trajectory.dq_dlambda(r));
  }
  return fastest / trajectory.constants().radial_frequency;
}

/// Moves the harmonics whose P1 is at least `least` to the list.
void list_waves(std::map<int, Wave>& found, double least, double spacing, std::vector<Wave>& list) {
  const auto is_strong = [&](int k) {
    return found.contains(k) && std::abs(found[k].first_order) >= least;
  };
  const auto first = std::ssize(list);
  for (auto& [k, wave] : found) {
    // At a dip between two lobes A1 is small by chance, and A2 is not.
    const bool is_dip =
        is_strong(k - 1) && is_strong(k + 1) && std::abs(wave.test->omega()) > spacing / 2;
    if (is_strong(k) || is_dip) list.push_back({std::move(wave.test), wave.first_order});
  }
  for (const auto& entry : found) {
    const Wave& wave = entry.second;
    if (!wave.test) continue;
    Wave& nearest =
        *std::min_element(list.begin() + first, list.end(), [&](const Wave& a, const Wave& b) {
          return std::abs(a.test->k() - entry.first) < std::abs(b.test->k() - entry.first);
        });
    // A slower wave carries more angular momentum for its energy.
    nearest.unlisted += norm(wave.first_order / nearest.first_order) *
                        std::max(1.0, std::abs(nearest.test->omega() / wave.test->omega()));
  }
}

}  // namespace

Resolution wave_resolution(const Orbit& orbit, int lmax, double tolerance, int attempt) {
  const auto [p, e] = orbit;
  Resolution resolution(orbit, tolerance, attempt);
  resolution.for_losses = false;
  // Each product that reaches a test field of degree l needs l more multipoles, in either factor.
  const double wanted = std::log(std::sqrt(p) * (1 + 1 / (p - 6 - 2 * e)) / tolerance);
  resolution.test_l = lmax;
  resolution.lmax = std::min(limits::largest_l, 2 * lmax + 4 + static_cast<int>(wanted) +
                                                    3 * refinements(attempt, split_tail));
  // Unsplit products fall with each l by about r_min / 1.7, but only by 5 at the tube's edge.
  const double decay = std::log(std::min(5.0, p / (1 + e) / 1.7));
  resolution.outside_l =
      lmax + 1 + static_cast<int>(wanted / decay) + 2 * refinements(attempt, test_tail);
  resolution.lmax = std::max(resolution.lmax, resolution.outside_l);

  // A fast harmonic is weak, while its test field grows as (omega r)^4, so its terms cancel.
  const double cancellation = 1 + std::pow(10 * e, 4);
  resolution.digits += 1.5 * std::log(cancellation);
  resolution.accuracy = std::max(1e-13, resolution.accuracy / cancellation);
  resolution.radiative_accuracy = std::min(resolution.radiative_accuracy, resolution.accuracy);
  // An amplitude is linear in the harmonics that are left out.
  resolution.faintest = 0.03 * tolerance * std::pow(0.03, refinements(attempt, test_tail)) / p *
                        (e > 0 ? std::min(1.0, 3 * e) : 1);
  return resolution;
}

WavePlan::WavePlan(const Orbit& orbit, int lmax, double tolerance, int attempt, const Poll& poll)
    : sampling_(orbit) {
  for (int l = 2; l <= lmax; ++l) {
    for (int m = 0; m <= l; ++m) {
      if (poll) poll();
      add_waves({l, m}, faintest_wave(orbit, tolerance));
    }
  }
  Resolution resolution = wave_resolution(orbit, lmax, tolerance, attempt);
  int samples = 1;
  for (const Wave& wave : waves_) {
    samples = std::max(samples, sample_count(sampling_.trajectory(), resolution,
                                             wave.test->multipole().m, wave.test->k()));
  }
  resolution.samples = samples;
  layout_ = std::make_unique<Layout>(orbit, resolution);
  add_outer_panels();

  for (const Wave& wave : waves_) tests_.push_back(wave.test.get());
  const int k = orbit.e > 0 ? 1 : 0;
  for (const Multipole multipole : {Multipole{2, 2}, Multipole{2, 1}}) {
    tests_.push_back(
        gauges_.emplace_back(std::make_unique<GaugeTest>(*layout_, multipole, k)).get());
  }
}

std::optional<Wave> WavePlan::wave_of(const Multipole& multipole, int k) {
  const Trajectory& trajectory = sampling_.trajectory();
  Wave wave{std::make_unique<WaveTest>(trajectory, multipole, k), 0};
  // The rule's half-orbit count must pass half of the integrand's harmonics.
  const double harmonics = winding(trajectory, multipole.m, k) + sampling_.smooth_harmonics();
  const int count = 8 * static_cast<int>(2 + harmonics / 12);
  double size = 0;
  for (const WeightedParticle& x : sampling_.quadrature(trajectory.orbit().e > 0 ? count : 1)) {
    const RadialFields a = wave.test->at(x.r);
    for (const Particle& y : {Particle(x), mirrored(x)}) {
      const Number term = x.weight / 2 * wave.test->coupling_at(y, a).lagrangian();
      wave.first_order += term;
      size += std::abs(term);
    }
  }
  constexpr double rounding = 1e-11;  // of the test field, which grows steeply with omega
  if (std::abs(wave.first_order) < rounding * size) return std::nullopt;
  return wave;
}

// A spectrum has lobes between omega = 0 and the pace of the periapsis, and dies away beyond both.
void WavePlan::add_waves(const Multipole& multipole, double faintest) {
  const Trajectory& trajectory = sampling_.trajectory();
  const int m = multipole.m;
  if (trajectory.orbit().e == 0) {
    if (m > 0) waves_.push_back(wave_of(multipole, 0).value());
    return;
  }
  const double spacing = trajectory.constants().radial_frequency;
  const double pace = m * trajectory.dphi_dt({.r = trajectory.periapsis()});
  std::map<int, Wave> found;
  double strongest = 0;
  for (const int step : {1, -1}) {
    if (m == 0 && step < 0) break;
    double before = HUGE_VAL;
    for (int k = step > 0 ? 1 : 0, quiet = 0; quiet < 3; k += step) {
      const double omega = trajectory.frequency(m, k);
      if (std::abs(omega) < 1e-3 * spacing) continue;  // it radiates as omega^(l + 1)
      std::optional<Wave> wave = wave_of(multipole, k);
      const double size = wave ? std::abs(wave->first_order) : 0;
      if (wave) found[k] = std::move(*wave);
      strongest = std::max(strongest, size);
      const bool fades = size <= std::min(before, faintest * strongest);
      quiet = (omega < 0 || omega > pace) && fades ? quiet + 1 : 0;
      before = size;
    }
  }
  list_waves(found, faintest * strongest, spacing, waves_);
}

// The rule on the whole orbit has twice as many points, and must show both ends of the band.
int sample_count(const Trajectory& trajectory, const Resolution& resolution, int m, int k) {
  if (trajectory.orbit().e == 0) return 1;
  const double samples = 0.75 * winding(trajectory, m, k) + 0.7 * resolution.samples;
  return std::max(resolution.samples, static_cast<int>(std::ceil(samples)));
}

Resolution expected_resolution(const Orbit& orbit, int lmax, double tolerance) {
  Resolution resolution = wave_resolution(orbit, lmax, tolerance, 0);
  if (orbit.e == 0) return resolution;
  // The fastest listed wave, over the pace of the periapsis, as found from e = 0.1 to 0.7.
  const double harmonic =
      1.2 * lmax - 1.3 * std::min(orbit.e, 0.45) * std::log(faintest_wave(orbit, tolerance));
  const Trajectory trajectory(orbit);
  const double omega = harmonic * trajectory.dphi_dt({.r = trajectory.periapsis()});
  const double k = (omega - trajectory.frequency(lmax, 0)) / trajectory.frequency(0, 1);
  resolution.samples = sample_count(trajectory, resolution, lmax, static_cast<int>(k));
  return resolution;
}

// The last panel starts where the slowest mode is well in its wave zone.
void WavePlan::add_outer_panels() {
  std::vector<Panel>& panels = layout_->outside;
  const Resolution& resolution = layout_->resolution;
  double wave_zone = 0;
  for (const Wave& wave : waves_) {
    const double radians = 0.5 * resolution.digits + wave.test->multipole().l;
    wave_zone = std::max(wave_zone, radians / std::abs(wave.test->omega()));
  }
  double from = layout_->edge[outer];
  std::erase_if(panels, [&](const Panel& panel) { return panel.from() >= from; });
  const auto nodes = static_cast<std::size_t>(0.6 * resolution.digits + 0.5 * resolution.test_l);
  constexpr double ratio = 3;
  do {
    panels.emplace_back(Variable::log_gap, from, ratio * from, nodes);
    from *= ratio;
  } while (from < wave_zone);
  panels.emplace_back(Variable::inverse, from, HUGE_VAL, nodes, true);
}

}  // namespace apsis::second_order
