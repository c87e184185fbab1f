apsis_test(second_order_field SOURCES solver_test.cpp)
