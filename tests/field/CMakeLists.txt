apsis_test(field SOURCES field_test.cpp errors_test.cpp)
