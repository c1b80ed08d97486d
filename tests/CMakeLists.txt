set(TARN_DATA_DIR "" CACHE PATH "The folder of measured data, for the tests labelled data")

find_package(GTest)
find_program(TARN_PYTEST NAMES pytest-3 pytest)
if(NOT GTest_FOUND OR NOT TARN_PYTEST)
  message(WARNING "The tests need GoogleTest and pytest, which contrib/check installs.")
  return()
endif()

add_library(unit_test_objects OBJECT
  unit/boundary_test.cc
  unit/expression_test.cc
  unit/hancock_test.cc
  unit/integrator_test.cc
  unit/kernel_test.cc
  unit/main.cc
  unit/method_test.cc
  unit/okada_test.cc
  unit/open_test.cc
  unit/physics_property_test.cc
  unit/property_test.cc
  unit/raster_test.cc
  unit/river_test.cc
  unit/runoff_test.cc
  unit/source_test.cc
  unit/sphere_test.cc
  unit/table_test.cc
  unit/units_test.cc)
find_package(fmt REQUIRED)
target_link_libraries(unit_test_objects PUBLIC tarn tarn_internals fmt::fmt GTest::gtest)
set_target_properties(unit_test_objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(unit_test_objects PRIVATE -O0)
add_executable(unit_tests)
target_link_libraries(unit_tests PRIVATE unit_test_objects)
add_test(NAME unit COMMAND unit_tests --gtest_brief=1)

include(sanitizers.cmake)

# deal.II's assertions see all that Tarn asks of it, in the flavour that has them.
foreach(flavour IN ITEMS release debug)
  set(target host_tests_${flavour})
  add_executable(${target} host/coupling_test.cc host/dispersion_test.cc
    host/earlier_checkpoint_test.cc
    host/hanging_nodes_test.cc host/main.cc host/mesh_test.cc host/process_test.cc
    host/remeshed_output_test.cc host/stepping_test.cc host/transfer_test.cc)
  target_compile_definitions(${target} PRIVATE CHECKPOINTS="${CMAKE_CURRENT_SOURCE_DIR}/checkpoints")
  target_link_libraries(${target} PRIVATE Tarn::Tarn_${flavour} GTest::gtest)
  # These spend their time in the library, and deal.II's headers are slow to optimise.
  target_compile_options(${target} PRIVATE -O0)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${flavour})
  add_test(NAME host_api_${flavour} COMMAND mpirun -n 3 $<TARGET_FILE:${target}> --gtest_brief=1
    WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${flavour})
  set_tests_properties(host_api_${flavour} PROPERTIES TIMEOUT 900 ENVIRONMENT "\
OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OMPI_MCA_rmaps_base_oversubscribe=1;\
PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe;OMPI_MCA_mpi_yield_when_idle=1;OMPI_MCA_btl=^tcp")
endforeach()

# Preloaded, it stands in for a file system without locks.
add_library(no_locks MODULE cases/no_locks.cc)

# A test builds the examples against the installed package. This gives the linter their flags.
file(GLOB examples ${PROJECT_SOURCE_DIR}/contrib/examples/*/*.cc cases/tutorial_host/*.cc)
add_library(example_sources OBJECT EXCLUDE_FROM_ALL ${examples})
target_link_libraries(example_sources PRIVATE Tarn::Tarn)

# Each file in cases/ runs the executable as a user would.
file(GLOB cases CONFIGURE_DEPENDS cases/test_*.py)
foreach(file IN LISTS cases)
  get_filename_component(name ${file} NAME_WE)
  string(REGEX REPLACE "^test_" "" name ${name})
  add_test(NAME ${name} COMMAND ${TARN_PYTEST} -q -rs -p no:cacheprovider
    --basetemp=${CMAKE_CURRENT_BINARY_DIR}/${name} ${file})
  set(environment TARN_EXECUTABLE=$<TARGET_FILE:tarn_executable>
    PYTHONPATH=${PROJECT_SOURCE_DIR}/contrib PYTHONDONTWRITEBYTECODE=1 OPENBLAS_NUM_THREADS=1)
  if(TARN_DATA_DIR)
    list(APPEND environment TARN_DATA_DIR=${TARN_DATA_DIR})
  endif()
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1200)
  if(name MATCHES "^data_")
    set_tests_properties(${name} PROPERTIES LABELS data COST 1000
      SKIP_REGULAR_EXPRESSION "\n[0-9]+ skipped in ")
  endif()
endforeach()
