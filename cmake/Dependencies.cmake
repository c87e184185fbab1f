# Finds every library, then names all that are missing in one message.

set(missing "")
macro(apsis_require found what package)
  if(NOT ${found})
    string(APPEND missing "  - ${what} (Debian: ${package})\n")
  endif()
endmacro()

if(APSIS_PETSC AND NOT APSIS_MPI)
  message(FATAL_ERROR "PETSc brings MPI with it, so APSIS_MPI=OFF needs APSIS_PETSC=OFF too")
endif()

# What a stage links to for MPI: nothing, in a build without it.
add_library(apsis_mpi INTERFACE)
if(APSIS_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS C CXX)
  apsis_require(MPI_FOUND "MPI, unless -DAPSIS_MPI=OFF" libopenmpi-dev)
  target_link_libraries(apsis_mpi INTERFACE MPI::MPI_CXX)
  set(hdf5_package libhdf5-openmpi-dev)
else()
  set(hdf5_package libhdf5-dev)
endif()

set(HDF5_PREFER_PARALLEL ${APSIS_MPI})
find_package(HDF5 QUIET COMPONENTS C)
# H5Pset_file_locking came with 1.10.7 and 1.12.1.
if(HDF5_FOUND AND (HDF5_VERSION VERSION_LESS 1.10.7 OR
                   (HDF5_VERSION VERSION_GREATER_EQUAL 1.11 AND HDF5_VERSION VERSION_LESS 1.12.1)))
  set(HDF5_FOUND FALSE)
  set(hdf5_refused "; the one found is ${HDF5_VERSION}")
elseif(HDF5_IS_PARALLEL AND NOT APSIS_MPI)
  set(HDF5_FOUND FALSE)
  set(hdf5_refused "; the one found is parallel, and APSIS_MPI=OFF needs a serial one")
endif()
apsis_require(HDF5_FOUND "HDF5 1.10.7 or later, but not 1.12.0${hdf5_refused}" ${hdf5_package})
find_package(Boost 1.74 QUIET CONFIG)
apsis_require(Boost_FOUND "Boost.Math 1.74 or later" libboost-dev)
find_package(Eigen3 QUIET CONFIG)
if(Eigen3_VERSION VERSION_LESS 3.4)
  set(Eigen3_FOUND FALSE)
endif()
apsis_require(Eigen3_FOUND "Eigen 3.4 or later" libeigen3-dev)
find_package(fmt 9 QUIET CONFIG)
apsis_require(fmt_FOUND "fmt 9 or later" libfmt-dev)
find_package(CLI11 2 QUIET CONFIG)
apsis_require(CLI11_FOUND "CLI11 2" libcli11-dev)
find_package(tomlplusplus 3 QUIET CONFIG)
apsis_require(tomlplusplus_FOUND "toml++ 3" libtomlplusplus-dev)

find_package(PkgConfig QUIET)
apsis_require(PKG_CONFIG_FOUND "pkg-config, which finds FFTW, Highway and PETSc" pkg-config)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(FFTW QUIET IMPORTED_TARGET fftw3)
  apsis_require(FFTW_FOUND "FFTW 3" libfftw3-dev)
  pkg_check_modules(HWY QUIET IMPORTED_TARGET libhwy>=1.0)
  apsis_require(HWY_FOUND "Highway 1.0 or later" libhwy-dev)
  if(APSIS_PETSC)
    include(ComplexPetsc)
    apsis_require(PETSC_FOUND
      "PETSc with complex double scalars, unless -DAPSIS_PETSC=OFF${petsc_refused}"
      libpetsc-complex-dev)
  endif()
endif()

if(APSIS_TESTS)
  find_package(Catch2 QUIET CONFIG)
  apsis_require(Catch2_FOUND "Catch2 2 or 3, unless -DAPSIS_TESTS=OFF" catch2)
endif()

if(APSIS_PYTHON)
  find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
  apsis_require(Python_FOUND "Python 3.10 or later, with its headers" python3-dev)
  if(Python_FOUND)
    execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
                    OUTPUT_VARIABLE pybind11_hint OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    find_package(pybind11 2.12 QUIET CONFIG HINTS ${pybind11_hint})  # older ones misread NumPy 2
    apsis_require(pybind11_FOUND "pybind11 2.12 or later" "pip install pybind11")
  endif()
endif()

if(missing)
  message(FATAL_ERROR "Apsis needs these, and did not find them:\n${missing}"
          "Load their modules, or add their prefixes to CMAKE_PREFIX_PATH. "
          "On Debian or Ubuntu, cmake/quickstart.sh installs them.")
endif()
