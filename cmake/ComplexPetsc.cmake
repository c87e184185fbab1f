# Defines PkgConfig::PETSC and PETSC_FOUND for a PETSc with complex double scalars. Otherwise
# petsc_refused says which builds were passed over.
#
# PETSC_DIR and PETSC_ARCH, as variables or in the environment, choose one build. Without them the
# default of pkg-config comes first, then Debian's complex build, which its real one outranks.

foreach(name PETSC_DIR PETSC_ARCH)
  if(NOT DEFINED ${name})
    set(${name} "$ENV{${name}}")
  endif()
endforeach()

if(PETSC_DIR)
  file(GLOB candidates ${PETSC_DIR}/${PETSC_ARCH}/lib*/pkgconfig/PETSc.pc
                       ${PETSC_DIR}/${PETSC_ARCH}/lib*/pkgconfig/petsc.pc)
  if(NOT candidates)
    set(petsc_refused "; there is no lib/pkgconfig/PETSc.pc in ${PETSC_DIR}/${PETSC_ARCH}")
  endif()
else()
  file(GLOB debian /usr/lib/petscdir/petsc-complex/lib/pkgconfig/PETSc.pc)
  set(candidates PETSc petsc ${debian})
endif()

set(PETSC_FOUND FALSE)
foreach(candidate ${candidates})
  pkg_get_variable(headers ${candidate} includedir)
  if(NOT EXISTS "${headers}/petscconf.h")
    continue()
  endif()
  file(STRINGS ${headers}/petscconf.h scalars REGEX "define PETSC_USE_(COMPLEX|REAL_DOUBLE) ")
  if(NOT scalars MATCHES "COMPLEX")
    set(petsc_refused "; the one in ${headers} has real scalars")
  elseif(NOT scalars MATCHES "REAL_DOUBLE")
    set(petsc_refused "; the one in ${headers} is not in double precision")
  else()
    pkg_check_modules(PETSC QUIET IMPORTED_TARGET ${candidate})
    message(STATUS "Found complex PETSc ${PETSC_VERSION}: ${headers}")
    break()
  endif()
endforeach()
