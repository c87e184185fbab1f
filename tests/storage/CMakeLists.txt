apsis_test(storage SOURCES files_test.cpp hdf5_test.cpp)
