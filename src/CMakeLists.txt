add_library(apsis_library STATIC)
set_target_properties(apsis_library PROPERTIES OUTPUT_NAME apsis)

# In the order of the data: a stage uses only those above it.
foreach(stage support orbit harmonics puncture source radial modes job force field second_order
              storage table input inspiral waveform parallel grid)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${stage}/CMakeLists.txt)
    add_subdirectory(${stage})
  endif()
endforeach()
