apsis_test(storage SOURCES files_test.cpp hdf5_test.cpp old_files_test.cpp)
target_compile_definitions(test_storage PRIVATE APSIS_OLD_FILES="${CMAKE_CURRENT_SOURCE_DIR}")
