#include "inspiral/request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "apsis/error.hpp"

namespace apsis::inspiral {
namespace {

void require_between(std::string_view what, double value, double least, double most) {
  if (value >= least && value <= most) return;
  throw InputError(fmt::format("{} = {} is not allowed: it must lie between {:g} and {:g}", what,
                               value, least, most));
}

void require_time(double t) {
  if (t >= 0 && std::isfinite(t)) return;
  throw InputError(
      fmt::format("the time {} M is not allowed: it must be finite and not negative", t));
}

}  // namespace

void require_inside(const ForceModel& model, const Orbit& orbit) {
  require_bound(orbit);
  require_between("p", orbit.p, 6, largest_p);
  require_between("e", orbit.e, 0, largest_e);
  if (!model.contains(orbit)) {
    throw InputError(fmt::format("the orbit p = {}, e = {} lies outside {}", orbit.p, orbit.e,
                                 model.description()));
  }
}

void validate_start(const ForceModel& model, const InspiralStart& start,
                    const InspiralSettings& settings) {
  require_between("tolerance", settings.tolerance, 1e-13, 1e-4);
  require_between("margin", settings.margin, 1e-3, largest_p);
  require_between("chi", start.chi, -1e9, 1e9);
  require_between("phi", start.phi, -1e9, 1e9);
  require_inside(model, start.orbit);
  if (gap_of(start.orbit) <= settings.margin) {
    throw InputError(fmt::format(
        "the start is p - 6 - 2e = {:g} from the separatrix, within the margin of {:g} at which "
        "an inspiral stops: start further out, or lower the margin",
        gap_of(start.orbit), settings.margin));
  }
}

void validate_flight(double mass_ratio, const Sampling& sampling) {
  if (!(mass_ratio > 0)) {
    throw InputError(
        fmt::format("mass ratio = {} is not allowed: it must be positive", mass_ratio));
  }
  require_between("mass ratio", mass_ratio, 1e-15, 0.1);
  if (sampling.until) require_time(*sampling.until);
  if (sampling.times.empty()) {
    require_between("the number of samples", static_cast<double>(sampling.count), 2, 1e7);
    return;
  }
  if (sampling.until) throw InputError("give a list of times or a last time, not both");
  std::ranges::for_each(sampling.times, require_time);
  const auto late = std::ranges::is_sorted_until(sampling.times);
  if (late != sampling.times.end()) {
    throw InputError(fmt::format("the times must be in increasing order, but {} M follows {} M",
                                 *late, *(late - 1)));
  }
}

double last_time(const Sampling& sampling) {
  if (!sampling.times.empty()) return sampling.times.back();
  return sampling.until.value_or(std::numeric_limits<double>::infinity());
}

std::vector<double> sample_times(const Sampling& sampling, double end) {
  if (!sampling.times.empty()) return sampling.times;
  if (end == 0) return {0.0};
  std::vector<double> times(static_cast<std::size_t>(sampling.count), end);
  const double spacing = end / static_cast<double>(sampling.count - 1);
  for (std::size_t j = 0; j + 1 < times.size(); ++j) times[j] = spacing * static_cast<double>(j);
  return times;
}

Inspiral blank_inspiral(const InspiralStart& start, double mass_ratio, InspiralMethod method,
                        const InspiralSettings& settings) {
  Inspiral inspiral;
  inspiral.start = start;
  inspiral.mass_ratio = mass_ratio;
  inspiral.method = method;
  inspiral.settings = settings;
  return inspiral;
}

}  // namespace apsis::inspiral
