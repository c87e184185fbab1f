apsis_stage(force SOURCES balance_laws.cpp block_result.cpp compute.cpp cost.cpp flux.cpp
            flux_job.cpp flux_sum.cpp force_job.cpp mode_sum.cpp multipole_job.cpp
            multipole_solver.cpp particle_force.cpp particle_sum.cpp plan.cpp radiation.cpp
            reduction.cpp resampling.cpp verdict.cpp)

# As in the radial stage, -O3 costs minutes of compiling and gains nothing.
target_compile_options(apsis_force PRIVATE $<$<CONFIG:Release>:-O2>)
