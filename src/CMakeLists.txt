add_library(apsis_library STATIC)
set_target_properties(apsis_library PROPERTIES OUTPUT_NAME apsis)

# In the order of the data: a stage uses only those above it.
foreach(stage support orbit harmonics puncture source radial force field
              storage table input inspiral parallel grid)
  add_subdirectory(${stage})
endforeach()
