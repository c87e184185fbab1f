#include "inspiral/request.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "apsis/error.hpp"

namespace apsis::inspiral {

bool same_name(std::string_view name, std::string_view text) {
  return std::ranges::equal(name, text,
                            [](unsigned char a, unsigned char b) { return a == std::tolower(b); });
}

std::size_t index_of(std::string_view name, std::span<const std::string_view> names,
                     std::string_view what, std::string_view choices) {
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (same_name(names[k], name)) return k;
  }
  throw InputError(fmt::format("the {} '{}' is not known: choose {}", what, name, choices));
}

void require_between(std::string_view what, double value, double least, double most) {
  if (value >= least && value <= most) return;
  throw InputError(fmt::format("{} = {} is not allowed: it must lie between {:g} and {:g}", what,
                               value, least, most));
}

void require_angle(std::string_view what, double angle) { require_between(what, angle, -1e9, 1e9); }

void require_beyond_margin(const Orbit& start, double margin) {
  if (gap_of(start) > margin) return;
  throw InputError(fmt::format(
      "the start is p - 6 - 2e = {:g} from the separatrix, within the margin of {:g} at which "
      "an inspiral stops: start further out, or lower the margin",
      gap_of(start), margin));
}

void validate_accuracy(double tolerance, double margin) {
  require_between("tolerance", tolerance, 1e-13, 1e-4);
  require_between("margin", margin, 1e-3, largest_p);
}

void validate_mass_ratio(double mass_ratio, double largest) {
  if (!(mass_ratio > 0)) {
    throw InputError(
        fmt::format("mass ratio = {} is not allowed: it must be positive", mass_ratio));
  }
  require_between("mass ratio", mass_ratio, 1e-15, largest);
}

void validate_sampling(const Sampling& sampling, Times allowed, std::string_view unit) {
  const auto require_time = [&](double t) {
    if (std::isfinite(t) && (t >= 0 || allowed == Times::either_sign)) return;
    throw InputError(fmt::format(
        "the time {} {} is not allowed: it must be finite{}", t, unit,
        allowed == Times::either_sign ? "" : " and not negative, but for the complete method"));
  };
  const bool endless = allowed == Times::either_sign && std::isinf(last_time(sampling));
  if (sampling.until && !endless) require_time(*sampling.until);
  if (sampling.times.empty()) {
    require_between("the number of samples", static_cast<double>(sampling.count), 2, 1e7);
    return;
  }
  if (sampling.until) throw InputError("give a list of times or a last time, not both");
  std::ranges::for_each(sampling.times, require_time);
  const auto late = std::ranges::is_sorted_until(sampling.times);
  if (late != sampling.times.end()) {
    throw InputError(
        fmt::format("the times must be in increasing order, but {0} {2} follows {1} {2}", *late,
                    *(late - 1), unit));
  }
}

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
  validate_accuracy(settings.tolerance, settings.margin);
  require_angle("chi", start.chi);
  require_angle("phi", start.phi);
  require_inside(model, start.orbit);
  require_beyond_margin(start.orbit, settings.margin);
}

void validate_flight(double mass_ratio, const Sampling& sampling) {
  validate_mass_ratio(mass_ratio, largest_mass_ratio);
  validate_sampling(sampling, Times::not_negative);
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
  times.front() = 0;  // rather than -0
  if (end < 0) std::ranges::reverse(times);
  return times;
}

std::size_t sample_count(const Sampling& sampling) {
  return sampling.times.empty() ? static_cast<std::size_t>(sampling.count) : sampling.times.size();
}

void refuse_samples(std::size_t count, std::size_t bytes_each) {
  throw InputError(fmt::format(
      "{} samples need about {:.0f} MB, more memory than this process can get: ask for fewer",
      count, 1e-6 * static_cast<double>(count * bytes_each)));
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
