#pragma once

#include <memory>

#include "radial/green_function.hpp"
#include "radial/sparse_system.hpp"

namespace apsis {

/// The Green function by collocation, a lane at a time; equal neighbouring lanes are solved once.
[[nodiscard]] std::unique_ptr<RadialSolver<Lanes>> make_spectral_solver(
    Factoriser factoriser = Factoriser::petsc);

}  // namespace apsis
