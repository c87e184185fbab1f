apsis_stage(second_order_sources
  SOURCES plan.cpp spectra.cpp quadratic.cpp drift.cpp slow_time.cpp quadratic_sites.cpp job.cpp)

# The time goes to the sweeps and the sphere's products, which are compiled elsewhere.
target_compile_options(apsis_second_order_sources PRIVATE $<$<CONFIG:Release>:-O2>)
