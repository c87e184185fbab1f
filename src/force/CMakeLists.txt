apsis_stage(force SOURCES settings.cpp)
