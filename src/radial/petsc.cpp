#include "radial/petsc.hpp"

#include <petscsys.h>

#include <cstdlib>
#include <stdexcept>
#include <utility>

#include "support/lone_mpi.hpp"

#if !defined(PETSC_USE_COMPLEX)
#error "Apsis needs a PETSc built with complex scalars"
#endif

namespace apsis {
namespace {

std::string petsc_options;
bool petsc_is_ours = false;

/// PetscErrorMessage gives its detail through a char** up to PETSc 3.24, and a const char** since.
template <class Letter>
std::string petsc_message(PetscErrorCode (*describe)(PetscErrorCode, const char**, Letter**),
                          PetscErrorCode code) {
  const char* text = nullptr;
  Letter* detail = nullptr;
  describe(code, &text, &detail);
  return std::string(text != nullptr ? text : "unknown error") +
         (detail != nullptr && *detail != 0 ? std::string(": ") + detail : "");
}

}  // namespace

void set_petsc_options(std::string options) { petsc_options = std::move(options); }

bool petsc_has_options() {
  return !petsc_options.empty() || std::getenv("PETSC_OPTIONS") != nullptr;
}

void check_petsc(int code) {
  if (code == 0) return;
  throw std::runtime_error("PETSc failed: " +
                           petsc_message(PetscErrorMessage, static_cast<PetscErrorCode>(code)));
}

void start_petsc() {
  PetscBool running = PETSC_FALSE;
  check_petsc(PetscInitialized(&running));
  if (running == PETSC_TRUE) return;

  const MpiVariablesGuard guard;
  int mpi_running = 0;
  MPI_Initialized(&mpi_running);
  if (mpi_running == 0) {
    prepare_lone_mpi();
  } else {
    PETSC_COMM_WORLD = MPI_COMM_SELF;  // ranks start it one by one, or never
  }
  check_petsc(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
  check_petsc(PetscInitializeNoArguments());
  petsc_is_ours = true;
  if (mpi_running == 0) std::atexit(finalize_petsc);
  check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  check_petsc(PetscOptionsInsertString(nullptr, petsc_options.c_str()));
}

void finalize_petsc() {
  if (std::exchange(petsc_is_ours, false)) PetscFinalize();
}

}  // namespace apsis
