#pragma once

// PETSc starts when the spectral solver first needs it, unless the caller has started it. It reads
// PETSC_OPTIONS and .petscrc as usual, and installs no signal handlers.

#include <string>

namespace apsis {

/// Adds options, such as "-ksp_type gmres -ksp_monitor". Call it before the first solve.
void set_petsc_options(std::string options);

/// Whether the user gave any, here or in the variable PETSC_OPTIONS.
[[nodiscard]] bool petsc_has_options();

void start_petsc();

/// Ends PETSc if start_petsc began it. A program that runs MPI calls this before MPI_Finalize.
void finalize_petsc();

/// Throws std::runtime_error for a PETSc error code other than zero.
void check_petsc(int code);

}  // namespace apsis
