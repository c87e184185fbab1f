apsis_stage(orbit SOURCES from_constants.cpp orbit.cpp sampling.cpp trajectory.cpp USES Boost::headers)
