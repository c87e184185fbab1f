apsis_stage(field SOURCES field.cpp request.cpp slice.cpp)
target_compile_options(apsis_field PRIVATE $<$<CONFIG:Release>:-O2>)
