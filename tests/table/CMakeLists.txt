apsis_test(table SOURCES amplitude_test.cpp chebyshev_test.cpp interpolation_test.cpp
                         post_adiabatic_test.cpp table_file_test.cpp)
apsis_pytest(export_and_field test_export_and_field.py)
apsis_pytest(table_version_2 test_version_2.py)
