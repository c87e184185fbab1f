apsis_test(source SOURCES heaviside_test.cpp)
