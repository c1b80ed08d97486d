# cmake --install, the CMake package and the Debian package.

include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Tarn)
set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/tarn)
file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(tarn_executable PROPERTIES INSTALL_RPATH "$ORIGIN/${to_library}")
set_target_properties(${tarn_libraries} tarn_executable PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

if(TARGET tarn_other_flavour)
  # The quickstart leaves it out, to be quick.
  install(CODE "execute_process(COMMAND [[${CMAKE_COMMAND}]] --build [[${CMAKE_BINARY_DIR}]]
    --target tarn_other_flavour COMMAND_ERROR_IS_FATAL ANY)")
endif()
install(TARGETS ${tarn_libraries} tarn_executable)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/tarn TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/doc ${PROJECT_SOURCE_DIR}/prm
  DESTINATION ${doc_folder} PATTERN output EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/contrib/examples
  DESTINATION ${doc_folder}/contrib REGEX "/(build|output)$" EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${doc_folder})

find_file(TARN_CHART_JS_NOTICE copyright PATHS /usr/share/doc/libjs-chart.js NO_DEFAULT_PATH
  DOC "The licence of the Chart.js that the library embeds")
if(TARN_CHART_JS_NOTICE)
  install(FILES ${TARN_CHART_JS_NOTICE} DESTINATION ${doc_folder} RENAME chart.js.copyright)
else()
  install(CODE "message(WARNING \"Set TARN_CHART_JS_NOTICE to install Chart.js's licence.\")")
endif()

get_target_property(tarn_soversion tarn SOVERSION)
foreach(flavour IN ITEMS release debug)
  get_target_property(${flavour}_file Tarn::Tarn_${flavour} OUTPUT_NAME)
  string(PREPEND ${flavour}_file lib)
endforeach()
file(RELATIVE_PATH library_to_headers ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(${CMAKE_CURRENT_LIST_DIR}/TarnImport.cmake.in TarnImport.cmake @ONLY)
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/TarnConfig.cmake.in TarnConfig.cmake
  INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(TarnConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/TarnConfig.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/TarnConfigVersion.cmake ${CMAKE_CURRENT_BINARY_DIR}/TarnImport.cmake
  ${CMAKE_CURRENT_LIST_DIR}/TarnDealII.cmake DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME tarn)
  set(CPACK_PACKAGE_CONTACT "The Tarn developers" CACHE STRING "The package's maintainer")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Solves the shallow water equations from parameter files, or inside a deal.II program.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # Any Debian revision of this deal.II will do, and no other version.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libdeal.ii-dev (>= ${DEAL_II_VERSION}), \
libdeal.ii-dev (<< ${DEAL_II_VERSION}.0~), openmpi-bin")
  include(CPack)
endif()
