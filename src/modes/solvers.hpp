#pragma once

#include "apsis/force.hpp"
#include "harmonics/slots.hpp"
#include "orbit/sampling.hpp"

namespace apsis {

/// The relative error of a solver's Green function, before anything amplifies it.
[[nodiscard]] inline double rounding_of(Solver solver) {
  return solver == Solver::series ? unit_of_rounding<double> : 1e-12;
}

/// The same for a mode, after some hundred steps and nodes; seen against other routes to it.
[[nodiscard]] inline double mode_rounding(Solver solver) { return 500 * rounding_of(solver); }

/// The relative difference between the two solvers, for a strong frequency of a multipole.
[[nodiscard]] double solver_disagreement(OrbitSampling& sampling, const Multipole& multipole);

}  // namespace apsis
