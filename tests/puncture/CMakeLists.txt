apsis_test(puncture SOURCES appendix_test.cpp field_equation_test.cpp)
