#pragma once

// How `grid` and `status` speak of a run.

#include <string>

#include "grid/run_folder.hpp"

namespace apsis::app {

/// "the force to 1e-06" or "the fluxes to 1e-10".
[[nodiscard]] std::string goal_text(const Problem& problem);

/// "12 of 40 orbits finished, 2 begun, 1 failed".
[[nodiscard]] std::string progress_text(const grid::Survey& survey);

/// "0.0123 core-hours (44 s on one core)".
[[nodiscard]] std::string cost_text(double core_seconds);

/// A line for each flagged orbit, under a heading; empty if there is none.
[[nodiscard]] std::string flagged_lines(const grid::Survey& survey);

}  // namespace apsis::app
