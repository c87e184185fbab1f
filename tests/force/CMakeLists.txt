apsis_test(force SOURCES force_test.cpp job_test.cpp mode_sum_test.cpp multipole_test.cpp)

# An incomplete factorisation, applied once, makes the spectral solver wrong.
add_test(NAME solver_disagreement COMMAND apsis flux --p 10 --e 0 --petsc "-pc_type ilu")
set_tests_properties(solver_disagreement PROPERTIES
                     PASS_REGULAR_EXPRESSION "the two radial solvers disagree")
