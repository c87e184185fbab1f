#include "inspiral/notes.hpp"

#include <fmt/format.h>

#include <cmath>

namespace apsis::inspiral {
namespace {

std::string stop_note(const Inspiral& inspiral, double last_time_wanted) {
  std::string_view where = "at the last time asked for";
  if (inspiral.end.t < last_time_wanted) where = "following a force that never ends the inspiral";
  if (inspiral.stop == InspiralStop::separatrix) where = "short of the separatrix";
  if (inspiral.stop == InspiralStop::edge) where = "at the edge of the force's table or region";
  if (inspiral.stop == InspiralStop::escape) where = "as the orbit escapes";
  return fmt::format("Stopped {}: t = {:.9g} M, p = {:.6g}, e = {:.6g}.", where, inspiral.end.t,
                     inspiral.end.p, inspiral.end.e);
}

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

ModelSummary::ModelSummary(const ForceModel& model, const Orbit& start)
    : description(model.description()),
      has_second_order(model.has_second_order()),
      has_alpha(model.alpha(start) != 0) {}

void annotate(Inspiral& inspiral, const ModelSummary& model, const ForceDoubt& doubt,
              double last_time_wanted) {
  inspiral.force = model.description;
  inspiral.force_error = doubt.largest;
  auto& notes = inspiral.notes;
  notes.push_back(stop_note(inspiral, last_time_wanted));
  notes.emplace_back(time_note(inspiral, model));
  if (inspiral.method != InspiralMethod::adiabatic && !model.has_second_order) {
    notes.emplace_back(
        "The model has no second-order force, so the phase lacks that 1PA term: typically "
        "radians over a whole inspiral, at any mass ratio. The error estimates do not include it.");
  }
  if (doubt.largest > 0) notes.push_back(force_note(inspiral.end, doubt));
  if (!inspiral.converged) {
    notes.emplace_back(
        "The integration missed its tolerance: the force is not smooth enough, or rounding "
        "limits it. See the error estimates.");
  }
}

}  // namespace apsis::inspiral
