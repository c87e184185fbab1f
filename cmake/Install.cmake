# What `cmake --install`, CPack and a Python wheel hold. The library finds the default tables by
# looking for share/apsis in the folders above its own file, so all of these can be moved.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

file(GLOB tables CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/runs/*-table.h5)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/apsis)
foreach(table ${tables})
  cmake_path(GET table FILENAME name)
  file(CREATE_LINK ${table} ${PROJECT_BINARY_DIR}/share/apsis/${name} SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS apsis DESTINATION ${SKBUILD_SCRIPTS_DIR})
  install(TARGETS apsis_python DESTINATION apsis)
  install(FILES ${tables} DESTINATION ${SKBUILD_DATA_DIR}/share/apsis)
  return()
endif()

# Other projects get the same objects as a shared library, and so need none of our dependencies'
# headers or CMake files.
get_target_property(stages apsis_library LINK_LIBRARIES)
add_library(apsis_shared SHARED)
target_link_libraries(apsis_shared PRIVATE ${stages})
target_include_directories(apsis_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(apsis_shared INTERFACE cxx_std_20)
set_target_properties(apsis_shared PROPERTIES OUTPUT_NAME apsis EXPORT_NAME apsis
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/apsis)
write_basic_package_version_file(apsis-config-version.cmake COMPATIBILITY SameMajorVersion)
install(TARGETS apsis)
install(TARGETS apsis_shared EXPORT apsis)
install(EXPORT apsis NAMESPACE apsis:: FILE apsis-config.cmake DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/apsis-config-version.cmake DESTINATION ${package_folder})
install(DIRECTORY include/apsis TYPE INCLUDE)
install(FILES ${tables} DESTINATION share/apsis)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY runs TYPE DOC PATTERN "*.h5" EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Apsis developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
include(CPack)
