find_package(deal.II 9.4 REQUIRED CONFIG QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT DEAL_II_WITH_MPI OR NOT DEAL_II_WITH_TRILINOS)
  message(FATAL_ERROR "Tarn needs a deal.II with MPI and Trilinos; ${DEAL_II_PATH} lacks one.")
endif()
find_package(Boost 1.74 REQUIRED CONFIG)
find_package(fmt REQUIRED)
find_package(GDAL REQUIRED)
find_package(hwy REQUIRED)
find_package(muparser REQUIRED)
find_package(nlohmann_json REQUIRED)
find_path(TARN_DEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)
find_library(TARN_DEFLATE_LIBRARY deflate REQUIRED)
find_path(TARN_NETCDF_INCLUDE_DIR netcdf.h REQUIRED)
find_library(TARN_NETCDF_LIBRARY netcdf REQUIRED)
find_file(TARN_CHART_JS chart.min.js PATHS /usr/share/javascript/chart.js REQUIRED
  DOC "chart.min.js of Chart.js 3, which goes into every report")

include(${PROJECT_SOURCE_DIR}/cmake/TarnDealII.cmake)
include(CheckCXXSourceCompiles)
include(GNUInstallDirs)

set(CMAKE_REQUIRED_LIBRARIES quadmath)
check_cxx_source_compiles("#include <quadmath.h>
  int main(int count, char **) { return sqrtq(count) > 1; }" TARN_HAS_QUADMATH)
unset(CMAKE_REQUIRED_LIBRARIES)
option(TARN_WITH_QUADRUPLE "Offer quadruple precision, which needs quadmath" ${TARN_HAS_QUADMATH})

# For the library's own sources and for the tests, which see its private headers.
add_library(tarn_internals INTERFACE)
target_link_libraries(tarn_internals INTERFACE Boost::headers)
if(TARN_WITH_QUADRUPLE)
  target_link_libraries(tarn_internals INTERFACE quadmath)
  target_compile_definitions(tarn_internals INTERFACE TARN_WITH_QUADRUPLE)
endif()
target_include_directories(tarn_internals INTERFACE . ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(tarn_internals INTERFACE TARN_VERSION="${PROJECT_VERSION}"
  # Targets that add nothing for floating point, and those whose vectors have no fixed size. Older
  # Highways lack some names: below AVX-512's bit lie its extensions, and two above SSSE3's is SSE2's.
  "HWY_DISABLED_TARGETS=((HWY_AVX3-1)|HWY_SSSE3|(HWY_SSSE3<<2)|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")

# Only the kernel may fuse multiplications and additions: it keeps one copy of each formula.
function(tarn_add_kernel name source)
  add_library(${name} OBJECT ${source})
  target_link_libraries(${name} PRIVATE tarn_internals hwy::hwy)
  target_compile_options(${name} PRIVATE -O2 -ffp-contract=fast -fno-math-errno)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # It would fold the accessors of arrays of different lengths, and then warn of their bounds.
    target_compile_options(${name} PRIVATE -fno-ipa-icf)
  endif()
  target_compile_definitions(${name} PRIVATE ${ARGN})
  set(objects ${objects} $<TARGET_OBJECTS:${name}> PARENT_SCOPE)
endfunction()

# Most of a file's time goes into its headers, so the files of these folders are compiled together.
function(tarn_add_folders group)
  list(TRANSFORM ARGN APPEND /*.cc OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${patterns})
  list(REMOVE_ITEM sources ${mesh_sources} ${host_sources} driver/main.cc)
  target_sources(tarn_core PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
endfunction()

function(tarn_set_up_compilation target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -fno-trapping-math
    -fno-semantic-interposition)
  target_link_libraries(${target} PRIVATE tarn_internals fmt::fmt GDAL::GDAL hwy::hwy
    muparser::muparser nlohmann_json::nlohmann_json ${TARN_DEFLATE_LIBRARY} ${TARN_NETCDF_LIBRARY}
    ${CMAKE_DL_LIBS})
  target_include_directories(${target} SYSTEM PRIVATE
    ${TARN_DEFLATE_INCLUDE_DIR} ${TARN_NETCDF_INCLUDE_DIR})
endfunction()

# Only these include deal.II, so only these are compiled for each of its flavours.
set(mesh_sources
  base/threads.cc
  driver/case_mesh.cc
  grid/forest.cc
  grid/state_vector.cc
  grid/tiling.cc
  grid/triangulation.cc
  parameters/case_file.cc
  fields/function_field.cc)
set(host_sources
  coupling/sampling_matrix.cc
  driver/shallow_water.cc
  driver/transfer.cc)
set_source_files_properties(${mesh_sources} PROPERTIES UNITY_GROUP mesh)
set_source_files_properties(${host_sources} PROPERTIES UNITY_GROUP host)

add_library(tarn_core OBJECT
  kernel/dispersion.cc kernel/instruction_sets.cc kernel/maxima.cc kernel/transport.cc)
tarn_set_up_compilation(tarn_core)
target_link_libraries(tarn_core PRIVATE Tarn::deal_ii_release) # for its MPI
set(objects $<TARGET_OBJECTS:tarn_core>)
tarn_add_folders(grid base grid)
tarn_add_folders(readers text gis)
tarn_add_folders(case fields case parameters)
tarn_add_folders(physics boundaries processes)
tarn_add_folders(operator operator)
tarn_add_folders(time coupling time)
tarn_add_folders(refinement refinement)
tarn_add_folders(output output)
tarn_add_folders(report report)
tarn_add_folders(driver driver)

file(GLOB page_parts report/web/*)
set(page_script ${PROJECT_SOURCE_DIR}/cmake/TarnReportPage.cmake)
add_custom_command(OUTPUT report_page.c
  COMMAND ${CMAKE_COMMAND} -DWEB=${CMAKE_CURRENT_SOURCE_DIR}/report/web -DCHART_JS=${TARN_CHART_JS}
    -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/report_page.c -P ${page_script}
  DEPENDS ${page_parts} ${page_script} ${TARN_CHART_JS})
target_sources(tarn_core PRIVATE report_page.c)

tarn_add_kernel(tarn_kernel_double kernel/vectorised.cc TARN_SCALAR=double)
tarn_add_kernel(tarn_kernel_single kernel/vectorised.cc TARN_SCALAR=float)
if(TARN_WITH_QUADRUPLE)
  tarn_add_kernel(tarn_kernel_quadruple kernel/quadruple.cc)
endif()

function(tarn_add_library target flavour)
  add_library(${target} SHARED ${mesh_sources} ${host_sources} ${objects})
  add_library(Tarn::Tarn_${flavour} ALIAS ${target})
  tarn_set_up_compilation(${target})
  target_link_libraries(${target} PUBLIC Tarn::deal_ii_${flavour})
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/include)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME tarn
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  if(flavour STREQUAL "debug")
    set_target_properties(${target} PROPERTIES OUTPUT_NAME tarn.g)
    # As deal.II's own is. Its assertions are slow to optimise.
    target_compile_options(${target} PRIVATE -O0)
  endif()
  set(tarn_libraries ${tarn_libraries} ${target} PARENT_SCOPE)
endfunction()

# `tarn` is the one for this build type, and the executable's.
set(flavours release debug)
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
if(NOT "RELEASE" IN_LIST DEAL_II_BUILD_TYPES
    OR (build_type STREQUAL "DEBUG" AND "DEBUG" IN_LIST DEAL_II_BUILD_TYPES))
  list(REVERSE flavours)
endif()
list(POP_FRONT flavours own_flavour other_flavour)
tarn_add_library(tarn ${own_flavour})
add_library(Tarn::Tarn ALIAS tarn)
if(DEAL_II_BUILD_TYPE STREQUAL "DebugRelease")
  tarn_add_library(tarn_other_flavour ${other_flavour})
  if(NOT PROJECT_IS_TOP_LEVEL)
    set_target_properties(tarn_other_flavour PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
else()
  add_library(Tarn::Tarn_${other_flavour} ALIAS tarn)
endif()

add_executable(tarn_executable driver/main.cc)
target_link_libraries(tarn_executable PRIVATE tarn tarn_internals)
set_target_properties(tarn_executable PROPERTIES
  OUTPUT_NAME tarn RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

include(${PROJECT_SOURCE_DIR}/cmake/TarnInstall.cmake)
