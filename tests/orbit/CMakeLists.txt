apsis_test(orbit SOURCES trajectory_test.cpp USES Boost::headers)
