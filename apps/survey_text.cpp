#include "survey_text.hpp"

#include <fmt/format.h>

#include "grid/kinds.hpp"
#include "log.hpp"

namespace apsis::app {

std::string goal_text(const Problem& problem) {
  return fmt::format("{}{} to {}", grid::kind_of(problem).goal,
                     problem.settings.keep_modes ? " and amplitudes" : "",
                     problem.settings.tolerance);
}

std::string progress_text(const grid::Survey& survey) {
  std::string text =
      fmt::format("{} of {} finished", survey.finished, counted(survey.orbits, "orbit"));
  if (survey.begun > 0) text += fmt::format(", {} begun", survey.begun);
  if (survey.failed > 0) text += fmt::format(", {} failed", survey.failed);
  return text;
}

std::string cost_text(double core_seconds) {
  const double hours = core_seconds / 3600;
  return fmt::format("{} core-hours ({} on one core)",
                     hours < 100 ? fmt::format("{:.2g}", hours) : fmt::format("{:.0f}", hours),
                     duration_text(core_seconds));
}

std::string flagged_lines(const grid::Survey& survey) {
  if (survey.flagged.empty()) return {};
  std::string text = fmt::format("Flagged    {}\n", counted(survey.flagged.size(), "orbit"));
  for (const grid::FlaggedOrbit& flagged : survey.flagged) {
    text += fmt::format("  {} {}: {}\n", grid::describe(flagged.orbit),
                        flagged.failed ? "failed" : "misses the tolerance", flagged.reason);
  }
  return text;
}

}  // namespace apsis::app
