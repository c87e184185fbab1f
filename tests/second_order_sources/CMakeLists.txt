apsis_test(second_order_sources SOURCES solver_test.cpp)
