set_property(DIRECTORY PROPERTY TEST_INCLUDE_FILES ${PROJECT_SOURCE_DIR}/cmake/TestEnvironment.cmake)

if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  configure_file(${PROJECT_SOURCE_DIR}/cmake/catch3.hpp.in include/catch2/catch.hpp COPYONLY)
  target_include_directories(Catch2::Catch2 INTERFACE ${CMAKE_CURRENT_BINARY_DIR}/include)
endif()

add_library(catch_main STATIC catch_main.cpp)
target_compile_options(catch_main PRIVATE -O0)
target_link_libraries(catch_main PUBLIC Catch2::Catch2)

# The folders mirror src.
file(GLOB suites CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(suite ${suites})
  get_filename_component(folder ${suite} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
