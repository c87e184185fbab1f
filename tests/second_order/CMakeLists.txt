apsis_test(second_order SOURCES vertex_test.cpp sums_test.cpp losses_test.cpp USES Eigen3::Eigen)
