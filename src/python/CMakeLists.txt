file(GLOB bindings CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(apsis_python NO_EXTRAS ${bindings})
target_link_libraries(apsis_python PRIVATE apsis_library apsis_options Boost::headers)
target_compile_options(apsis_python PRIVATE $<$<CONFIG:Release>:-O1>)  # nothing here is hot

# The build tree holds a package that can be imported as it stands.
set(package ${PROJECT_BINARY_DIR}/python/apsis)
set_target_properties(apsis_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package}/results)
file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/apsis CONFIGURE_DEPENDS
  apsis/*.py apsis/*.pyi apsis/py.typed)
foreach(name ${sources})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/apsis/${name} ${package}/${name} SYMBOLIC)
endforeach()
configure_file(apsis-plot.in ${PROJECT_BINARY_DIR}/apsis-plot @ONLY)
