apsis_test(inspiral SOURCES
  direct_test.cpp two_timescale_test.cpp limits_test.cpp table_test.cpp default_table_test.cpp
  complete_test.cpp complete_table_test.cpp)
apsis_pytest(inspiral_command .)

add_test(NAME inspiral_default_table COMMAND test_inspiral [default-table])
