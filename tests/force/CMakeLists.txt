apsis_test(force SOURCES force_test.cpp mode_sum_test.cpp multipole_test.cpp)
