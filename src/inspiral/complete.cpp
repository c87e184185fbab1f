// Whole complete inspirals: their samples, and the start that gives one a certain length.

#include <fmt/format.h>

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>
#include <limits>

#include "apsis/complete_inspiral.hpp"
#include "apsis/error.hpp"
#include "inspiral/mean_track.hpp"
#include "inspiral/request.hpp"

namespace apsis {
namespace {

constexpr double for_ever = std::numeric_limits<double>::infinity();

TimeSpan span_of(const Sampling& sampling) {
  const double last = inspiral::last_time(sampling);
  const double first = sampling.times.empty() ? last : sampling.times.front();
  return {.earliest = std::min(first, 0.0), .latest = std::max(last, 0.0)};
}

}  // namespace

CompleteInspiral evolve_complete(const LossModel& model, const MeanStart& start,
                                 const Binary& binary, const Sampling& sampling,
                                 const CompleteSettings& settings, const Poll& poll) {
  inspiral::validate_sampling(sampling, inspiral::Times::either_sign);
  const MeanMotion motion(model, start, binary, settings, span_of(sampling));
  const TimeSpan span = motion.span();
  const bool backwards = span.earliest < 0 && span.latest == 0;

  CompleteInspiral result{.start = start,
                          .binary = binary,
                          .settings = settings,
                          .losses = model.description(),
                          .points = {},
                          .end = motion.point(backwards ? span.earliest : span.latest),
                          .stop = backwards ? motion.past_stop() : motion.stop(),
                          .converged = motion.converged(),
                          .notes = motion.notes()};
  inspiral::fill_points(result.points, sampling, [&] {
    for (const double t : inspiral::sample_times(sampling, result.end.t)) {
      if (poll && result.points.size() % 4096 == 0) poll();
      if (t >= span.earliest && t <= span.latest) result.points.push_back(motion.point(t));
    }
  });
  return result;
}

Orbit start_for_duration(const LossModel& model, double e, double duration, const Binary& binary,
                         const CompleteSettings& settings) {
  const inspiral::MeanEquations equations(model, binary, settings);
  const TableDomain& domain = equations.domain();
  inspiral::require_between("e", e, domain.smallest_e, domain.largest_e);
  if (!(duration > 0 && duration < for_ever)) {
    throw InputError(
        fmt::format("the duration {} M is not allowed: it must be positive and finite", duration));
  }
  const auto lasts = [&](double gap) {
    return inspiral::MeanTrack(equations, orbit_at(gap, e), inspiral::Direction::future, for_ever)
        .duration();
  };
  const double longest = lasts(domain.largest_gap);
  if (duration > longest) {
    throw InputError(fmt::format(
        "no inspiral from e = {} lasts {:g} M: within {} the longest lasts {:.3g} of that, from p "
        "= {:g}",
        e, duration, model.description(), longest / duration, orbit_at(domain.largest_gap, e).p));
  }

  // The duration grows as the square of the gap near the separatrix, and as its fourth power far
  // out, so its cube root is close to linear.
  const auto excess = [&](double time) { return std::cbrt(time / duration) - 1; };
  const auto close = [](double low, double high) { return high - low <= 1e-14 * (6 + high); };
  std::uintmax_t iterations = 100;
  const auto bracket = boost::math::tools::toms748_solve(
      [&](double gap) { return excess(lasts(gap)); },
      std::max(settings.margin, domain.smallest_gap), domain.largest_gap, excess(0),
      excess(longest), close, iterations);

  // A start on the upper edge of e may leave at once, where one further out lasts long.
  const double found = lasts(bracket.second);
  if (found > duration * (1 + 1e-6) + 1) {
    throw InputError(fmt::format(
        "no inspiral from e = {} lasts {:g} M within {}: the nearest, from p = {:g}, lasts {:g} M",
        e, duration, model.description(), orbit_at(bracket.second, e).p, found));
  }
  return orbit_at(bracket.second, e);
}

}  // namespace apsis
