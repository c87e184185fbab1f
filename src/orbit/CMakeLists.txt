apsis_stage(orbit SOURCES orbit.cpp trajectory.cpp USES Boost::headers)
