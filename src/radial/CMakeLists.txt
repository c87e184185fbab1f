apsis_stage(radial SOURCES collocation.cpp series_solver.cpp skyline_system.cpp
            spectral_solver.cpp static_modes.cpp
            USES Eigen3::Eigen)
if(APSIS_PETSC)
  target_sources(apsis_radial PRIVATE petsc.cpp sparse_system.cpp)
  target_link_libraries(apsis_radial PUBLIC PkgConfig::PETSC apsis_mpi)
else()
  target_sources(apsis_radial PRIVATE without_petsc.cpp)
endif()

# -O3 unrolls the loops over lanes and fields into minutes of compiling, for no gain.
target_compile_options(apsis_radial PRIVATE $<$<CONFIG:Release>:-O2>)
