file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(apsis ${sources})
set_target_properties(apsis PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# Nothing here is hot, and CLI11 is slow to optimise.
target_compile_options(apsis PRIVATE $<$<CONFIG:Release>:-O1>)
target_link_libraries(apsis PRIVATE apsis_library apsis_options CLI11::CLI11)
