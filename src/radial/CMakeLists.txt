apsis_stage(radial SOURCES collocation.cpp petsc.cpp series_solver.cpp sparse_system.cpp
            spectral_solver.cpp static_modes.cpp
            USES Eigen3::Eigen PkgConfig::PETSC MPI::MPI_CXX)

# -O3 unrolls the loops over lanes and fields into minutes of compiling, for no gain.
target_compile_options(apsis_radial PRIVATE $<$<CONFIG:Release>:-O2>)
