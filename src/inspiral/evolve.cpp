#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "apsis/error.hpp"
#include "apsis/inspiral.hpp"
#include "inspiral/averaging.hpp"
#include "inspiral/direct.hpp"
#include "inspiral/notes.hpp"
#include "inspiral/request.hpp"
#include "inspiral/slow_solution.hpp"
#include "inspiral/table_force.hpp"

namespace apsis {
namespace inspiral {
namespace {

constexpr std::array<std::string_view, 3> method_names{"osculating", "0pa", "1pa"};
constexpr std::array<std::string_view, 4> stop_names{"time", "separatrix", "edge", "escape"};

/// Some hours of direct integration.
constexpr double most_turns = 1e9;
/// No radial period is shorter than that of the circular orbit at p = 8, which is 284 M.
constexpr double shortest_turn = 284;

struct Forecast {
  double duration = 0;
  bool ends = true;  ///< false if the force never brings the inspiral to an end
};

/// Looks ahead at 0PA order, to spread samples over the inspiral and to refuse an endless one.
Forecast forecast(const ForceModel& model, const Inspiral& request, double until,
                  const Poll& poll) {
  const InspiralSettings rough{.tolerance = 1e-5, .margin = request.settings.margin};
  const AdiabaticTrack track(model, request.start.orbit, rough, poll);
  const SlowState end = track.at(track.end());
  const double duration = track.duration() / request.mass_ratio;
  const double turns = end.q_r / (2 * std::numbers::pi * request.mass_ratio);
  if (turns * std::min(1.0, until / duration) > most_turns) {
    throw InputError(fmt::format(
        "this inspiral lasts about {:.1e} orbits, and the osculating method is limited to {:.0e}: "
        "use the 1pa method, or ask for an earlier last time",
        turns, most_turns));
  }
  return {duration, track.stop() != InspiralStop::time};
}

Inspiral evolve_directly(const ForceModel& model, Inspiral result, const Sampling& sampling,
                         const Poll& poll) {
  double until = last_time(sampling);
  double span = until;
  if (sampling.times.empty() || until > most_turns * shortest_turn) {
    const auto [duration, ends] = forecast(model, result, until, poll);
    span = std::min(until, duration);
    if (!ends) until = span;
  }
  const std::unique_ptr<ForceModel> tiled = tiled_force(model);
  ForceDoubt doubt;
  fill_points(result.points, sampling, [&] {
    doubt = integrate_directly(result, tiled ? *tiled : model, sample_times(sampling, span), until,
                               poll);
  });
  if (sampling.times.empty() && result.points.back().t < result.end.t) {
    result.points.push_back(result.end);
  }
  annotate(result, {model, result.start.orbit}, doubt, last_time(sampling));
  return result;
}

}  // namespace
}  // namespace inspiral

std::string_view name(InspiralMethod method) {
  return inspiral::method_names.at(static_cast<std::size_t>(method));
}

std::string_view name(InspiralStop stop) {
  return inspiral::stop_names.at(static_cast<std::size_t>(stop));
}

InspiralMethod inspiral_method_named(std::string_view text) {
  return static_cast<InspiralMethod>(inspiral::index_of(
      text, inspiral::method_names, "method",
      "osculating, 0pa or 1pa to follow a force, or complete to follow averaged losses"));
}

Inspiral evolve(const ForceModel& model, const InspiralStart& start, double mass_ratio,
                InspiralMethod method, const Sampling& sampling, const InspiralSettings& settings,
                const Poll& poll) {
  inspiral::validate_flight(mass_ratio, sampling);
  if (method != InspiralMethod::osculating) {
    return TwoTimescale(model, start, settings, poll).inspiral(mass_ratio, method, sampling, poll);
  }
  inspiral::validate_start(model, start, settings);
  return inspiral::evolve_directly(
      model, inspiral::blank_inspiral(start, mass_ratio, method, settings), sampling, poll);
}

AdiabaticRates adiabatic_rates(const ForceModel& model, const Orbit& orbit) {
  inspiral::require_inside(model, orbit);
  inspiral::CircuitSampler sampler(model);
  const auto rates = inspiral::leading_order(sampler, orbit);
  return {.p = rates.p, .e = rates.log_e * orbit.e};
}

}  // namespace apsis
