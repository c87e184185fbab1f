apsis_stage(field SOURCES compute.cpp field_solver.cpp job.cpp request.cpp slice_puncture.cpp)
target_compile_options(apsis_field PRIVATE $<$<CONFIG:Release>:-O2>)

get_target_property(of_modes apsis_modes SOURCES)
if(NOT whole_field_checks.cpp IN_LIST of_modes)
  target_sources(apsis_field PRIVATE ../modes/whole_field_checks.cpp)
endif()
