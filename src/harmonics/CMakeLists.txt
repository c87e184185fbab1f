apsis_stage(harmonics SOURCES equator.cpp field_equations.cpp USES Boost::headers)
