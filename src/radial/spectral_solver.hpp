#pragma once

#include <memory>

#include "radial/green_function.hpp"

namespace apsis {

/// The Green function by collocation, a lane at a time; equal neighbouring lanes are solved once.
[[nodiscard]] std::unique_ptr<RadialSolver<Lanes>> make_spectral_solver();

}  // namespace apsis
