apsis_test(parallel SOURCES phases_test.cpp scheduler_test.cpp session_test.cpp)
foreach(ranks 1 2 3)
  add_test(NAME parallel_on_${ranks}_ranks
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                   $<TARGET_FILE:test_parallel> "[mpi]")
  set_tests_properties(parallel_on_${ranks}_ranks PROPERTIES TIMEOUT 60)
endforeach()
