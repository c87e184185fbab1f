#include "waveform/signal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace apsis::waveform {
namespace {

// Shares of the tolerance. The fits converge so fast that small ones cost little.
constexpr double angle_share = 1e-4;
constexpr double amplitude_share = 0.05;
constexpr double parabola_share = 1e-3;

}  // namespace

Signal::Signal(const Emitter& emitter, const Observer& observer, double strain_unit,
               const WaveformSettings& settings, const Poll& poll)
    : scale(strain_unit), tolerance(settings.tolerance), threads(settings.threads) {
  const Segmented<Motion> motion = fit_motion(emitter, angle_share * std::min(tolerance, 1e-4));
  Selection selection = select_modes(emitter, motion.segments, observer, settings);
  for (const std::size_t place : selection.kept) summary.modes.push_back(emitter.modes[place]);
  Segmented<ModeSegment> fitted = fit_modes(emitter, motion.segments, summary.modes,
                                            amplitude_share * tolerance * selection.peak, poll);
  members = std::move(selection.members);
  segments = std::move(fitted.segments);

  summary.span = {emitter.span.from, emitter.span.to};
  summary.peak = scale * selection.peak;
  summary.error = (selection.error + fitted.error) / selection.peak + parabola_share * tolerance;
  summary.phase_error = emitter.phase_error + motion.error;
  summary.highest_frequency = selection.highest_frequency;
  summary.notes = emitter.notes;
  if (!selection.absent.empty()) {
    const auto [l, m, n] = selection.absent.front();
    summary.notes.push_back(fmt::format(
        "{} of the modes listed, such as ({}, {}, {}), are zero or too weak to have been "
        "solved, and are left out.",
        selection.absent.size(), l, m, n));
  }
  const bool missed =
      settings.modes.empty() && !settings.dropped_power && summary.error > tolerance;
  if (missed) {
    summary.notes.push_back(
        fmt::format("The strain may err by {:.1e} of its peak, which misses the tolerance of {:g}; "
                    "the amplitudes themselves are good to {:.1e}.",
                    summary.error, tolerance, selection.emitter_error / selection.peak));
  }
  summary.converged = emitter.converged && !missed;
  observed = sum(couplings(summary.modes, observer));
}

TimeSum Signal::sum(std::vector<Coupling> coupled) const {
  for (std::size_t i = 0; i < coupled.size(); ++i) {
    if (!members[i].own) coupled[i].own = 0;
    if (!members[i].partner) coupled[i].partner = 0;
  }
  return {project(segments, summary.modes, coupled, scale),
          parabola_share * tolerance * summary.peak};
}

}  // namespace apsis::waveform
