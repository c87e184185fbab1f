cmake_minimum_required(VERSION 3.22)
project(apsis VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Gravitational self-force on eccentric Schwarzschild orbits")

option(APSIS_TESTS "Build the tests and benchmarks" ON)
option(APSIS_PYTHON "Build the Python package, and with APSIS_TESTS the tests that use it" OFF)
option(APSIS_MPI "Share work between ranks with MPI; without it every run has one process" ON)
option(APSIS_PETSC "Solve the spectral solver's systems with PETSc; without it, by our own LU" ON)
option(APSIS_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

if(APSIS_TESTS AND NOT (APSIS_MPI AND APSIS_PETSC))
  message(FATAL_ERROR "The tests need MPI and PETSc: to build without those, add -DAPSIS_TESTS=OFF")
endif()

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(Dependencies)
include(Targets)

add_subdirectory(src)
add_subdirectory(apps)
if(APSIS_PYTHON)
  add_subdirectory(src/python)
endif()
include(Install)
if(APSIS_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
