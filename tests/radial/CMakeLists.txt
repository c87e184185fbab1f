apsis_test(radial SOURCES solver_test.cpp)

foreach(unit avx2 baseline)
  add_test(NAME radial_${unit} COMMAND ${CMAKE_COMMAND} -E env APSIS_VECTOR_UNIT=${unit}
                                       $<TARGET_FILE:test_radial>)
endforeach()

add_test(NAME petsc_options COMMAND apsis flux --p 10 --e 0 --petsc "-ksp_type gmres -ksp_view")
set_tests_properties(petsc_options PROPERTIES PASS_REGULAR_EXPRESSION "type: gmres")
