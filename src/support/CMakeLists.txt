apsis_stage(support SOURCES chebyshev.cpp fft.cpp fourier.cpp gauss.cpp lanes.cpp lone_mpi.cpp
                    version.cpp wide.cpp
            USES PkgConfig::FFTW PkgConfig::HWY Boost::headers)
set_source_files_properties(wide.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
target_compile_definitions(apsis_support PRIVATE APSIS_VERSION="${PROJECT_VERSION}")

# For lanes.hpp: fuse multiplications and additions, and do not warn that wide vectors are passed
# differently with and without AVX-512, since they cross such boundaries only by reference.
target_compile_options(apsis_options INTERFACE -ffp-contract=fast -Wno-psabi)
