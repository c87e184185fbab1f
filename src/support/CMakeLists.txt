apsis_stage(support SOURCES fft.cpp fourier.cpp lone_mpi.cpp version.cpp USES PkgConfig::FFTW)
target_compile_definitions(apsis_support PRIVATE APSIS_VERSION="${PROJECT_VERSION}")
