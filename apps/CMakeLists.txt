add_executable(apsis
  main.cpp command_line.cpp options.cpp
  json.cpp log.cpp report.cpp survey_text.cpp parallel_command.cpp orbit_command.cpp
  force_command.cpp flux_command.cpp grid_command.cpp status_command.cpp
  export_command.cpp field_command.cpp inspiral_command.cpp)
set_target_properties(apsis PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Nothing here is hot, and CLI11 is slow to optimise.
target_compile_options(apsis PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(apsis PRIVATE apsis_library apsis_options CLI11::CLI11)
