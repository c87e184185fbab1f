#include "waveform/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "apsis/error.hpp"

namespace apsis::waveform {
namespace {

/// The modes at one time.
struct Probe {
  Angles rates;
  std::vector<double> sizes;  ///< the most that each pair adds to |h+ - i hx|
  double peak = 0;
  double error = 0;  ///< the emitter's
};

Probe probe_at(const Emitter& emitter, const Motion& motion, double x,
               std::span<const Coupling> coupled, std::span<const double> reach) {
  const double radius = motion.time.radius();
  const Radiation radiation = emitter.radiation(motion.time.middle() + radius * x);
  Probe probe;
  probe.rates = {motion.q_r.derivatives<2>(x, radius)[1],
                 motion.q_phi.derivatives<2>(x, radius)[1]};
  probe.error = radiation.error;
  probe.sizes.resize(emitter.modes.size());
  std::vector<Coupling> at_periapsis(emitter.modes.back().l + 1);  // by m
  for (std::size_t i = 0; i < emitter.modes.size(); ++i) {
    const Amplitude& amplitude = radiation.amplitudes[i];
    probe.sizes[i] = reach[i] * magnitude(amplitude);
    at_periapsis[emitter.modes[i].m].own += coupled[i].own * amplitude;
    at_periapsis[emitter.modes[i].m].partner += coupled[i].partner * amplitude;
  }
  at_periapsis[0] = {at_periapsis[0].own + std::conj(at_periapsis[0].partner), 0};
  for (const Coupling& sum : at_periapsis)
    probe.peak += std::norm(sum.own) + std::norm(sum.partner);
  probe.peak = std::sqrt(probe.peak);
  return probe;
}

/// Four to a segment, and the end.
std::vector<Probe> probe_all(const Emitter& emitter, std::span<const Motion> motion,
                             const Observer& observer, bool every_direction) {
  // With these, the size of a mode is |A|, and the peak 0.7 of that of h_22.
  const std::vector<Coupling> coupled =
      every_direction ? std::vector<Coupling>(emitter.modes.size(), {0.5, 0.5})
                      : couplings(emitter.modes, observer);
  std::vector<double> reach;
  for (const Coupling& pair : coupled)
    reach.push_back(magnitude(pair.own) + magnitude(pair.partner));
  std::vector<Probe> probes;
  for (const Motion& segment : motion) {
    for (const double x : {-1.0, -0.5, 0.0, 0.5}) {
      probes.push_back(probe_at(emitter, segment, x, coupled, reach));
    }
  }
  probes.push_back(probe_at(emitter, motion.back(), 1, coupled, reach));
  return probes;
}

/// Drops the weakest modes for as long as their costs sum to 1 at most, at every probe.
template <class Cost>
std::vector<std::size_t> strongest(const std::vector<Probe>& probes, const Cost& cost) {
  std::vector<std::pair<double, std::size_t>> ranking(probes.front().sizes.size());
  for (std::size_t j = 0; j < probes.size(); ++j) {
    for (std::size_t i = 0; i < ranking.size(); ++i) {
      ranking[i] = {std::max(ranking[i].first, cost(j, probes[j].sizes[i])), i};
    }
  }
  std::sort(ranking.begin(), ranking.end());
  std::size_t dropped = ranking.size() - 1;
  for (std::size_t j = 0; j < probes.size(); ++j) {
    double spent = 0;
    for (std::size_t k = 0; k < dropped; ++k) {
      spent += cost(j, probes[j].sizes[ranking[k].second]);
      if (spent > 1) dropped = k;
    }
  }
  std::vector<std::size_t> kept;
  for (std::size_t k = dropped; k < ranking.size(); ++k) kept.push_back(ranking[k].second);
  std::sort(kept.begin(), kept.end());
  return kept;
}

// The sizes of the dropped modes are summed, as they do add in step when the particle passes
// periapsis towards the observer. They get half the tolerance, or what the emitter leaves of it.
std::vector<std::size_t> within_tolerance(const std::vector<Probe>& probes, double tolerance) {
  std::vector<double> per_size;
  for (const Probe& probe : probes) {
    const double whole = tolerance * probe.peak;
    per_size.push_back(1 / std::clamp(0.9 * whole - probe.error, 0.1 * whole, 0.5 * whole));
  }
  return strongest(probes, [&](std::size_t j, double size) { return size * per_size[j]; });
}

std::vector<std::size_t> within_power(const std::vector<Probe>& probes, double share) {
  std::vector<double> per_power;
  for (const Probe& probe : probes) {
    double power = 0;
    for (const double size : probe.sizes) power += size * size;
    per_power.push_back(1 / (share * power + 1e-300));
  }
  return strongest(probes, [&](std::size_t j, double size) { return size * size * per_power[j]; });
}

void take_listed(const std::vector<ModeIndex>& modes, const WaveformSettings& settings,
                 Selection& selection) {
  std::map<std::size_t, Members> found;
  for (const ModeIndex& listed : settings.modes) {
    const auto [l, m, n] = listed;
    if (l > modes.back().l) {
      throw InputError(
          fmt::format("the mode ({}, {}, {}) is beyond the table, which ends at l = {}", l, m, n,
                      modes.back().l));
    }
    const ModeIndex pair = pair_of(listed);
    const bool own = pair == listed;
    const auto place = std::lower_bound(modes.begin(), modes.end(), pair);
    if (place == modes.end() || *place != pair) {
      selection.absent.push_back(listed);
      continue;
    }
    Members& members =
        found.try_emplace(place - modes.begin(), Members{false, false}).first->second;
    members.own |= own || settings.partners;
    members.partner |= !own || settings.partners;
  }
  if (found.empty()) {
    throw InputError("every mode listed is zero, or too weak to have been solved: list others");
  }
  for (const auto& [place, members] : found) {
    selection.kept.push_back(place);
    selection.members.push_back(members);
  }
}

/// The kept modes above it have at most this share of their power, at this probe.
double highest_frequency(const Probe& probe, const std::vector<ModeIndex>& modes,
                         const std::vector<std::size_t>& kept, double share) {
  std::vector<std::pair<double, double>> lines;  // -|omega|, power
  double allowed = 0;
  for (const std::size_t i : kept) {
    const double omega = modes[i].m * probe.rates.q_phi + modes[i].n * probe.rates.q_r;
    lines.emplace_back(-std::abs(omega), probe.sizes[i] * probe.sizes[i]);
    allowed += share * lines.back().second;
  }
  std::sort(lines.begin(), lines.end());
  std::size_t k = 0;
  while (k + 1 < lines.size() && (allowed -= lines[k].second) >= 0) ++k;
  return -lines[k].first / (2 * std::numbers::pi);
}

}  // namespace

Selection select_modes(const Emitter& emitter, std::span<const Motion> motion,
                       const Observer& observer, const WaveformSettings& settings) {
  const std::vector<Probe> probes = probe_all(emitter, motion, observer, settings.every_direction);
  Selection selection;
  double aliased_power = 0;
  if (!settings.modes.empty()) {
    take_listed(emitter.modes, settings, selection);
  } else {
    selection.kept = settings.dropped_power ? within_power(probes, *settings.dropped_power)
                                            : within_tolerance(probes, settings.tolerance);
    selection.members.resize(selection.kept.size());
    aliased_power = settings.dropped_power.value_or(settings.tolerance * settings.tolerance);
  }

  for (const Probe& probe : probes) {
    std::vector<double> dropped = probe.sizes;
    for (std::size_t k = 0; k < selection.kept.size(); ++k) {
      const Members& members = selection.members[k];
      if (members.own && members.partner) dropped[selection.kept[k]] = 0;
    }
    double error = probe.error;
    for (const double size : dropped) error += size;
    selection.error = std::max(selection.error, error);
    selection.emitter_error = std::max(selection.emitter_error, probe.error);
    selection.peak = std::max(selection.peak, probe.peak);
    selection.highest_frequency =
        std::max(selection.highest_frequency,
                 highest_frequency(probe, emitter.modes, selection.kept, aliased_power));
  }
  return selection;
}

}  // namespace apsis::waveform
