apsis_stage(modes SOURCES frequency_range.cpp point_layout.cpp precise_batch.cpp precise_orbit.cpp
            residual_field.cpp retarded_batch.cpp settings.cpp solvers.cpp special_modes.cpp
            sweep.cpp whole_field.cpp whole_field_checks.cpp
            whole_field_steps.cpp whole_field_sums.cpp)

# As in the radial stage, -O3 costs minutes of compiling and gains nothing.
target_compile_options(apsis_modes PRIVATE $<$<CONFIG:Release>:-O2>)
