add_library(apsis_library STATIC)
set_target_properties(apsis_library PROPERTIES OUTPUT_NAME apsis)

# In the order of the data: a stage uses only those above it.
foreach(stage support orbit harmonics puncture source radial modes job force field second_order
              second_order_waves second_order_sources second_order_field storage table input
              inspiral waveform parallel grid)
  add_subdirectory(${stage})
endforeach()

# These wait on files and messages, so optimising them further only lengthens the build.
foreach(stage storage input parallel grid)
  target_compile_options(apsis_${stage} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()
