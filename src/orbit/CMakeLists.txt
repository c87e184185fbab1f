apsis_stage(orbit SOURCES orbit.cpp sampling.cpp trajectory.cpp USES Boost::headers)
