#include "waveform/emitter.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apsis/error.hpp"

namespace apsis::waveform {

void set_radiation(Emitter& emitter, const std::function<Radiation(double t)>& radiation) {
  emitter.radiation = radiation;
  emitter.amplitudes = [radiation, modes = emitter.modes](double t,
                                                          std::span<const ModeIndex> wanted) {
    const std::vector<Amplitude> all = radiation(t).amplitudes;
    std::vector<Amplitude> some;
    for (const ModeIndex& mode : wanted) {
      some.push_back(all[std::lower_bound(modes.begin(), modes.end(), mode) - modes.begin()]);
    }
    return some;
  };
}

Emitter inspiral_emitter(const WaveSource& source, Interval span, double unit) {
  const Table table = source.table ? *source.table : default_table();
  if (!table.has_amplitudes()) {
    throw InputError(
        fmt::format("{} holds no wave amplitudes: add a table whose run file asked for them",
                    table.identity()));
  }
  const TableDomain& domain = table.domain();
  if (const Orbit& orbit = source.start.orbit; !domain.contains(orbit)) {
    throw InputError(fmt::format(
        "the start p = {}, e = {} is outside the table, which has p - 6 - 2e from {} to {} and e "
        "from {} to {}; a mass ratio of 0 gives the geodesic, which needs no table",
        orbit.p, orbit.e, domain.smallest_gap, domain.largest_gap, domain.smallest_e,
        domain.largest_e));
  }
  CompleteSettings settings = source.inspiral;
  if (source.losses) settings.margin = std::max(settings.margin, domain.smallest_gap);
  const MeanMotion motion(source.losses ? *source.losses : *table_losses(table), source.start,
                          source.binary, settings,
                          {std::min(span.from * unit, 0.0), std::max(span.to * unit, 0.0)});
  const TimeSpan reached = motion.span();
  const auto in_M = [=](double t) {
    return std::clamp(t * unit, reached.earliest, reached.latest);
  };

  Emitter emitter;
  emitter.span = {span.from * unit < reached.earliest ? reached.earliest / unit : span.from,
                  span.to * unit > reached.latest ? reached.latest / unit : span.to};
  if (!(emitter.span.from < emitter.span.to)) {
    throw InputError(fmt::format("all the times lie beyond the inspiral, which stops at {}",
                                 (span.from < 0 ? reached.earliest : reached.latest) / unit));
  }
  emitter.modes = table.modes();
  emitter.angles = [=](double t) {
    const MeanState state = motion.at(in_M(t));
    return Angles{state.q_r, state.q_phi};
  };
  emitter.radiation = [=](double t) {
    const MeanState state = motion.at(in_M(t));
    InterpolatedAmplitudes found = table.amplitudes({state.p, state.e});
    return Radiation{std::move(found.values), found.strain_error};
  };
  emitter.amplitudes = [=](double t, std::span<const ModeIndex> wanted) {
    const MeanState state = motion.at(in_M(t));
    return table.amplitudes({state.p, state.e}, wanted).values;
  };
  emitter.phase_error = std::max(motion.errors(in_M(emitter.span.from)).q_phi,
                                 motion.errors(in_M(emitter.span.to)).q_phi);
  emitter.converged = motion.converged();
  emitter.notes = motion.notes();
  return emitter;
}

}  // namespace apsis::waveform
