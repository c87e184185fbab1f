apsis_stage(radial SOURCES collocation.cpp petsc.cpp series_solver.cpp sparse_system.cpp
            spectral_solver.cpp static_modes.cpp
            USES Eigen3::Eigen PkgConfig::PETSC MPI::MPI_CXX)
