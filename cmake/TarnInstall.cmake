# cmake --install, the CMake package and the Debian package.

include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Tarn)
file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(tarn_executable PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
set_target_properties(tarn tarn_executable PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS tarn EXPORT TarnTargets)
install(TARGETS tarn_executable)
install(EXPORT TarnTargets NAMESPACE Tarn:: DESTINATION ${package_folder})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/tarn TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/doc ${PROJECT_SOURCE_DIR}/prm
  DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/tarn PATTERN output EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/contrib/examples
  DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/tarn/contrib REGEX "/(build|output)$" EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/tarn)

configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/TarnConfig.cmake.in TarnConfig.cmake
  INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(TarnConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/TarnConfig.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/TarnConfigVersion.cmake ${CMAKE_CURRENT_LIST_DIR}/TarnDealII.cmake
  DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME tarn)
  set(CPACK_PACKAGE_CONTACT "The Tarn developers" CACHE STRING "The package's maintainer")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Solves the shallow water equations from parameter files, or inside a deal.II program.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev, openmpi-bin")
  include(CPack)
endif()
