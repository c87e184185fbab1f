#pragma once

#include <memory>

#include "apsis/force.hpp"
#include "orbit/sampling.hpp"
#include "radial/green_function.hpp"

namespace apsis {

[[nodiscard]] std::unique_ptr<RadialSolver<Lanes>> make_solver(Solver solver);

/// The relative error of a solver's Green function, before anything amplifies it.
[[nodiscard]] inline double rounding_of(Solver solver) {
  return solver == Solver::series ? unit_of_rounding<double> : 1e-12;
}

/// The relative difference between the two solvers, for a strong frequency of a multipole.
[[nodiscard]] double solver_disagreement(OrbitSampling& sampling, const Multipole& multipole);

}  // namespace apsis
