apsis_stage(second_order
  SOURCES vertex.cpp frame.cpp legendre.cpp sphere.cpp panel.cpp plan.cpp tube_field.cpp
          spectrum.cpp source_spectrum.cpp multipole.cpp products.cpp tube.cpp outside.cpp
          self_energy.cpp response.cpp tails.cpp reduction.cpp cost.cpp settings.cpp attempts.cpp
          job.cpp
  USES Boost::headers Eigen3::Eigen)

# The hot loops are unrolled by hand; -O3 only makes them slower to compile.
target_compile_options(apsis_second_order PRIVATE $<$<CONFIG:Release>:-O2>)
