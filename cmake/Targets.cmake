set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)  # so that libraries from modules are found again
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)  # with CMAKE_UNITY_BUILD, a whole folder is one unit

# What all of our own code compiles with.
add_library(apsis_options INTERFACE)
target_include_directories(apsis_options INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_compile_options(apsis_options INTERFACE
  -Wall -Wextra -Wshadow -fno-math-errno -fno-semantic-interposition
  $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range> $<$<BOOL:${APSIS_WERROR}>:-Werror>)
target_link_libraries(apsis_options INTERFACE fmt::fmt)
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC takes the sources that a unit includes for headers.
  target_compile_options(apsis_options INTERFACE -Wno-subobject-linkage)
endif()

# apsis_stage(NAME SOURCES ... [USES ...]): one folder of src, compiled into the library.
function(apsis_stage name)
  cmake_parse_arguments(ARG "" "" "SOURCES;USES" ${ARGN})
  add_library(apsis_${name} OBJECT ${ARG_SOURCES})
  target_link_libraries(apsis_${name} PUBLIC apsis_options ${ARG_USES})
  target_link_libraries(apsis_library PRIVATE apsis_${name})
endfunction()

# apsis_test(NAME SOURCES ... [USES ...]): one Catch2 program, run by CTest.
function(apsis_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;USES" ${ARGN})
  add_executable(test_${name} ${ARG_SOURCES})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE apsis_library apsis_options catch_main ${ARG_USES})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()

# apsis_pytest(NAME FILE_OR_FOLDER): Python tests, with the package and the program at hand.
function(apsis_pytest name path)
  if(APSIS_PYTHON)
    add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -m pytest -q -p no:cacheprovider
                                  ${CMAKE_CURRENT_SOURCE_DIR}/${path})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT_MODIFICATION
      "PYTHONPATH=set:${PROJECT_BINARY_DIR}/python;PATH=path_list_prepend:${PROJECT_BINARY_DIR}")
  endif()
endfunction()
