apsis_test(table SOURCES interpolation_test.cpp table_file_test.cpp)
