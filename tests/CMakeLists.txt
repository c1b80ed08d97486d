set(TARN_DATA_DIR "" CACHE PATH "The folder of measured data, for the tests labelled data")

find_package(GTest)
find_program(TARN_PYTEST NAMES pytest-3 pytest)
if(NOT GTest_FOUND OR NOT TARN_PYTEST)
  message(WARNING "The tests need GoogleTest and pytest, which contrib/check installs.")
  return()
endif()

add_executable(unit_tests
  unit/boundary_test.cc
  unit/expression_test.cc
  unit/integrator_test.cc
  unit/kernel_test.cc
  unit/main.cc
  unit/raster_test.cc
  unit/table_test.cc)
target_link_libraries(unit_tests PRIVATE tarn tarn_internals GTest::gtest)
add_test(NAME unit COMMAND unit_tests)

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
