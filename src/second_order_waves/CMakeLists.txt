apsis_stage(second_order_waves
  SOURCES teukolsky.cpp test_field.cpp tube.cpp outside.cpp drift.cpp source_pairing.cpp plan.cpp
          reduction.cpp job.cpp
  USES Eigen3::Eigen)

# Its time goes in the products of the stage before, so -O3 would only slow the build.
target_compile_options(apsis_second_order_waves PRIVATE $<$<CONFIG:Release>:-O2>)
