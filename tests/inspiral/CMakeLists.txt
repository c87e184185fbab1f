apsis_test(inspiral SOURCES
  direct_test.cpp two_timescale_test.cpp limits_test.cpp table_test.cpp default_table_test.cpp)
apsis_pytest(inspiral_command .)

# The glob makes the build notice when the table appears.
file(GLOB default_table CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/runs/default-table.h5)
if(default_table)
  add_test(NAME inspiral_default_table COMMAND test_inspiral [default-table])
  set_tests_properties(inspiral_default_table PROPERTIES ENVIRONMENT APSIS_TABLE=${default_table})
endif()
