# Too long for CTest: each is built on request, and run by hand.
add_executable(table_check EXCLUDE_FROM_ALL table_check.cpp)
target_include_directories(table_check PRIVATE ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(table_check PRIVATE apsis_library apsis_options)
