apsis_test(inspiral SOURCES direct_test.cpp two_timescale_test.cpp limits_test.cpp table_test.cpp)
