apsis_stage(field SOURCES compute.cpp field_solver.cpp job.cpp request.cpp slice_puncture.cpp)
target_compile_options(apsis_field PRIVATE $<$<CONFIG:Release>:-O2>)
