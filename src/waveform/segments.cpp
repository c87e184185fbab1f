#include "waveform/segments.hpp"

#include <cmath>
#include <deque>
#include <map>
#include <utility>

namespace apsis::waveform {
namespace {

/// A smooth inspiral takes about ten. The bound ends the halving of a rough model, whose error is
/// then reported.
constexpr std::size_t most_segments = 200;

template <class Segment>
struct Trial {
  Segment segment;
  double error = 0;
  double allowed = 0;
};

/// Wide segments are halved first, so that the bound on their number cuts evenly.
template <class Segment, class Attempt>
Segmented<Segment> halve_until_fitted(std::deque<Interval> waiting, const Attempt& attempt) {
  Segmented<Segment> result;
  for (; !waiting.empty(); waiting.pop_front()) {
    const Interval time = waiting.front();
    Trial<Segment> trial = attempt(time);
    const bool divisible = time.radius() > 1e-10 * std::abs(time.middle()) &&
                           result.segments.size() + waiting.size() < most_segments;
    if (trial.error > trial.allowed && divisible) {
      for (const int half : {0, 1}) waiting.push_back(time.part(half, 2));
    } else {
      result.error = std::max(result.error, trial.error);
      result.segments.push_back(std::move(trial.segment));
    }
  }
  std::sort(result.segments.begin(), result.segments.end(),
            [](const Segment& a, const Segment& b) { return a.time.from < b.time.from; });
  return result;
}

Trial<Motion> try_motion(const Emitter& emitter, Interval time, double allowed) {
  const AtNodes<double> nodes = time.nodes();
  AtNodes<double> q_r;
  AtNodes<double> q_phi;
  for (int j = 0; j < node_count; ++j) {
    const Angles angles = emitter.angles(nodes[j]);
    q_r[j] = angles.q_r;
    q_phi[j] = angles.q_phi;
  }
  const Fit<double> radial = fit(q_r);
  const Fit<double> azimuthal = fit(q_phi);
  const double rounding = 1e-14 * std::max(std::abs(q_phi.front()), std::abs(q_phi.back()));
  return {{time, radial.polynomial, azimuthal.polynomial},
          radial.error + azimuthal.error,
          std::max(allowed, rounding)};
}

}  // namespace

Segmented<Motion> fit_motion(const Emitter& emitter, double error) {
  return halve_until_fitted<Motion>(
      {emitter.span}, [&](Interval time) { return try_motion(emitter, time, error); });
}

Segmented<ModeSegment> fit_modes(const Emitter& emitter, std::span<const Motion> motion,
                                 std::span<const ModeIndex> kept, double error, const Poll& poll) {
  std::deque<Interval> times;
  for (const Motion& segment : motion) times.push_back(segment.time);
  std::vector<AtNodes<Amplitude>> values(kept.size());
  return halve_until_fitted<ModeSegment>(std::move(times), [&](Interval time) {
    if (poll) poll();
    const AtNodes<double> nodes = time.nodes();
    for (int j = 0; j < node_count; ++j) {
      const std::vector<Amplitude> there = emitter.amplitudes(nodes[j], kept);
      for (std::size_t i = 0; i < kept.size(); ++i) values[i][j] = there[i];
    }
    Trial<ModeSegment> trial{{try_motion(emitter, time, 0).segment, {}}, 0, error};
    for (const AtNodes<Amplitude>& mode : values) {
      const Fit<Amplitude> fitted = fit(mode);
      trial.segment.amplitudes.push_back(fitted.polynomial);
      trial.error += fitted.error;
    }
    return trial;
  });
}

std::vector<StrainSegment> project(std::span<const ModeSegment> segments,
                                   std::span<const ModeIndex> modes,
                                   std::span<const Coupling> couplings, double scale) {
  std::map<std::pair<int, int>, std::vector<std::size_t>> members;
  for (std::size_t i = 0; i < modes.size(); ++i) {
    if (!couplings[i].vanishes()) members[{modes[i].m, modes[i].n}].push_back(i);
  }
  std::vector<StrainSegment> projected;
  for (const ModeSegment& segment : segments) {
    std::vector<Harmonic> harmonics;
    for (const auto& [label, places] : members) {
      Harmonic harmonic{label.first, label.second, {}, {}};
      for (const std::size_t i : places) {
        harmonic.plus.add(scale * couplings[i].plus(), segment.amplitudes[i]);
        harmonic.cross.add(scale * couplings[i].cross(), segment.amplitudes[i]);
      }
      harmonics.push_back(harmonic);
    }
    projected.push_back({static_cast<const Motion&>(segment), std::move(harmonics)});
  }
  return projected;
}

}  // namespace apsis::waveform
