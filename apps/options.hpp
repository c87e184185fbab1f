#pragma once

// Options that several commands share. Each function appends to a command's list.

#include <vector>

#include "apsis/force.hpp"
#include "command.hpp"

namespace apsis::app {

/// --p and --e, or --energy and --angular-momentum: one pair is required.
void add_orbit_options(std::vector<Option>& options, Orbit& orbit);

/// --tolerance and --solver.
void add_solver_options(std::vector<Option>& options, Settings& settings);

/// --method and --puncture-order.
void add_source_options(std::vector<Option>& options, Settings& settings);

}  // namespace apsis::app
