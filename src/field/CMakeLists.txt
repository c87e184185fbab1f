apsis_stage(field SOURCES field.cpp field_context.cpp one_frequency.cpp request.cpp slice.cpp
            slice_puncture.cpp time_sum.cpp)
target_compile_options(apsis_field PRIVATE $<$<CONFIG:Release>:-O2>)
