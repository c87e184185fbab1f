#include "inspiral/notes.hpp"

#include <fmt/format.h>

#include <cmath>

namespace apsis::inspiral {
namespace {

std::string_view time_note(const Inspiral& inspiral, const ModelSummary& model) {
  if (!model.has_alpha) return "t is Schwarzschild time, that of a distant observer.";
  if (inspiral.method == InspiralMethod::adiabatic) {
    return "t is a distant observer's time, which at 0PA order equals Lorenz-gauge time.";
  }
  return inspiral.settings.observer_time
             ? "t is a distant observer's time, converted from Lorenz-gauge time with alpha."
             : "t is Lorenz-gauge time, not that of a distant observer.";
}

/// At a fixed time, the phase gained on the way is set against that lost by arriving late.
std::string force_note(const InspiralPoint& end, const ForceDoubt& doubt) {
  const double frequency = constants({end.p, end.e}).azimuthal_frequency;
  return fmt::format(
      "The averaged force is uncertain by up to {:.1e} of itself, which could move the last "
      "phi by about {:.1e} rad. The error estimates do not include this.",
      doubt.largest, std::abs(frequency * doubt.time - doubt.phase));
}

}  // namespace

std::string in_words(const TableDomain& domain) {
  return fmt::format("{:g} <= e <= {:g}, {:g} + 2e <= p <= {:g} + 2e", domain.smallest_e,
                     domain.largest_e, 6 + domain.smallest_gap, 6 + domain.largest_gap);
}

std::string_view in_words(InspiralStop stop) {
  if (stop == InspiralStop::separatrix) return "short of the separatrix";
  if (stop == InspiralStop::edge) return "at the edge of the force's table or region";
  if (stop == InspiralStop::escape) return "as the orbit escapes";
  return "at the last time asked for";
}

std::string stop_note(std::string_view where, double t, const Orbit& orbit) {
  return fmt::format("Stopped {}: t = {:.9g} M, p = {:.6g}, e = {:.6g}.", where, t, orbit.p,
                     orbit.e);
}

std::string unplaced_note(double lag) {
  return fmt::format(
      "The inspiral is too long to place its end: the time is known to {:.1e} M, and the last "
      "stage is over in less. For that stage, start again from a later p and e, or use finer "
      "tables.",
      lag);
}

ModelSummary::ModelSummary(const ForceModel& model, const Orbit& start)
    : description(model.description()),
      has_second_order(model.has_second_order()),
      has_alpha(model.alpha(start) != 0) {}

void annotate(Inspiral& inspiral, const ModelSummary& model, const ForceDoubt& doubt,
              double last_time_wanted) {
  inspiral.force = model.description;
  inspiral.force_error = doubt.largest;
  auto& notes = inspiral.notes;
  const InspiralPoint& end = inspiral.end;
  const bool endless = inspiral.stop == InspiralStop::time && end.t < last_time_wanted;
  notes.push_back(stop_note(
      endless ? "following a force that never ends the inspiral" : in_words(inspiral.stop), end.t,
      {end.p, end.e}));
  notes.emplace_back(time_note(inspiral, model));
  if (inspiral.method == InspiralMethod::adiabatic) {
    notes.emplace_back("At 0PA order the phase lacks radians. The method 'complete' has them.");
  } else if (!model.has_second_order) {
    notes.emplace_back(
        "The model has no second-order force, so the phase lacks that 1PA term: typically "
        "radians over a whole inspiral, at any mass ratio. The error estimates do not include it. "
        "The method 'complete' has that term.");
  }
  if (doubt.largest > 0) notes.push_back(force_note(inspiral.end, doubt));
  if (!inspiral.converged) notes.emplace_back(rough_note);
}

}  // namespace apsis::inspiral
