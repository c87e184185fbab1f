set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# What all of our own code compiles with.
add_library(apsis_options INTERFACE)
target_include_directories(apsis_options INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_compile_options(apsis_options INTERFACE
  -Wall -Wextra -Wshadow -fno-math-errno -fno-semantic-interposition
  $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range> $<$<BOOL:${APSIS_WERROR}>:-Werror>)
target_link_libraries(apsis_options INTERFACE fmt::fmt)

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
  target_compile_options(test_${name} PRIVATE -O1)
  target_link_libraries(test_${name} PRIVATE apsis_library apsis_options catch_main ${ARG_USES})
  add_test(NAME ${name} COMMAND test_${name})
endfunction()
