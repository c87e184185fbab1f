apsis_test(input SOURCES numbers_test.cpp orbit_list_test.cpp run_file_test.cpp)
target_compile_definitions(test_input PRIVATE APSIS_RUNS="${PROJECT_SOURCE_DIR}/runs")
