apsis_test(table SOURCES interpolation_test.cpp table_file_test.cpp)
apsis_pytest(export_and_field test_export_and_field.py)
