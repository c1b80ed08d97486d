cmake_minimum_required(VERSION 3.21)

project(Tarn VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "A fifth-order shallow water module for deal.II")

option(TARN_BUILD_TESTS "Build the tests and the benchmark" ${PROJECT_IS_TOP_LEVEL})
option(TARN_WARNINGS_AS_ERRORS "Stop at a compiler warning" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(CMAKE_CXX_COMPILER_LAUNCHER ccache)
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER "")
  endif()
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

add_compile_options(-Wall -Wextra -Wno-psabi $<$<BOOL:${TARN_WARNINGS_AS_ERRORS}>:-Werror>)

# A host that fetches Tarn may have no build type, and should still get a fast library.
if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2)
endif()

add_subdirectory(source)

if(TARN_BUILD_TESTS)
  add_executable(host_benchmark contrib/host_benchmark.cc)
  target_link_libraries(host_benchmark PRIVATE Tarn::Tarn)
  target_compile_options(host_benchmark PRIVATE -O0)
  add_executable(machine_peak contrib/machine_peak.cc)
  find_package(hwy REQUIRED)
  target_link_libraries(machine_peak PRIVATE tarn tarn_internals hwy::hwy)
  target_include_directories(machine_peak PRIVATE contrib)
  target_compile_options(machine_peak PRIVATE -fno-tree-vectorize)
  if(TARN_WITH_QUADRUPLE)
    add_library(count_operations MODULE contrib/count_operations.cc)
    target_link_libraries(count_operations PRIVATE ${CMAKE_DL_LIBS})
  endif()
  enable_testing()
  add_subdirectory(tests)
endif()
