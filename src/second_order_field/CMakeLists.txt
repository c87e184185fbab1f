apsis_stage(second_order_field SOURCES plan.cpp homogeneous.cpp horizon.cpp outside.cpp sum.cpp tube.cpp job.cpp)

# The time goes to the sweeps and the sphere's products, which are compiled elsewhere.
target_compile_options(apsis_second_order_field PRIVATE $<$<CONFIG:Release>:-O1>)
