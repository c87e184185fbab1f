#pragma once

#include <memory>

#include "apsis/force.hpp"
#include "force/retarded_batch.hpp"

namespace apsis {

[[nodiscard]] std::unique_ptr<RadialSolver<Lanes>> make_solver(Solver solver);

/// The relative difference between two solvers, for the strongest frequency of a multipole.
[[nodiscard]] double solver_disagreement(OrbitSampling& sampling, const Multipole& multipole,
                                         RetardedBatch& first, RetardedBatch& second);

}  // namespace apsis
