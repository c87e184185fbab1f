apsis_test(grid SOURCES record_file_test.cpp)

add_library(faults MODULE faults.cpp)
target_link_libraries(faults PRIVATE ${CMAKE_DL_LIBS})

apsis_pytest(one_orbit test_one_orbit.py)
apsis_pytest(restart test_restart.py)
apsis_pytest(second_order_job test_second_order.py)
apsis_pytest(old_checkpoints test_old_checkpoints.py)
