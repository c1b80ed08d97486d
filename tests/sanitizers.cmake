# The kernel and the readers once more, with sanitizers. A program's own definitions come before the
# library's, so the rest of Tarn need not be built twice.

set(source ${PROJECT_SOURCE_DIR}/source)
set(readers text gis fields case parameters)
list(TRANSFORM readers REPLACE "(.+)" "${source}/\\1/*.cc")
file(GLOB readers CONFIGURE_DEPENDS ${readers})
list(FILTER readers EXCLUDE REGEX "(case_file|function_field)\\.cc$") # slow, as they include deal.II
list(APPEND readers ${source}/output/checkpoint_format.cc)
list(TRANSFORM readers REPLACE "(.+)" "#include \"\\1\"\n" OUTPUT_VARIABLE includes)
string(JOIN "" includes ${includes})
file(CONFIGURE OUTPUT sanitized_readers.cc CONTENT "${includes}")
file(CONFIGURE OUTPUT sanitized_kernel.cc CONTENT "#include \"kernel/vectorised.cc\"\n")

find_package(Boost REQUIRED CONFIG)
foreach(package IN ITEMS fmt GDAL hwy muparser)
  find_package(${package} REQUIRED)
endforeach()
set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
set(reader_libraries fmt::fmt GDAL::GDAL muparser::muparser ${TARN_NETCDF_LIBRARY})

add_executable(sanitized_tests sanitized_kernel.cc sanitized_readers.cc)
target_link_libraries(sanitized_tests PRIVATE unit_test_objects hwy::hwy ${reader_libraries})
target_compile_definitions(sanitized_tests PRIVATE TARN_SCALAR=double HWY_COMPILE_ONLY_STATIC)
target_compile_options(sanitized_tests PRIVATE ${sanitizers} -D_GLIBCXX_ASSERTIONS -O0 -g1)
# AddressSanitizer sees what these checks of pointers would, and they take minutes to compile.
set_source_files_properties(sanitized_kernel.cc PROPERTIES COMPILE_OPTIONS
  "-O1;-march=native;-fno-sanitize=null,alignment,pointer-overflow,object-size,vptr")
target_link_options(sanitized_tests PRIVATE ${sanitizers})
add_test(NAME sanitized COMMAND sanitized_tests --gtest_brief=1
  --gtest_filter=Table.*:Raster.*:Expression.*:Units.*:*RandomCase*)
# MPI keeps its memory to the end.
set_tests_properties(sanitized PROPERTIES ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)

# GCC has no libFuzzer, so contrib/fuzz has Clang build this. The objects give the linter its flags.
add_library(fuzz_targets OBJECT EXCLUDE_FROM_ALL fuzz/targets.cc)
target_link_libraries(fuzz_targets PRIVATE tarn tarn_internals ${reader_libraries})
add_custom_command(OUTPUT fuzzer
  COMMAND clang++ -std=c++17 -O1 -g1 -fsanitize=fuzzer ${sanitizers} -D_GLIBCXX_ASSERTIONS -o fuzzer
    -DOMPI_SKIP_MPICXX
    "-I$<JOIN:$<TARGET_PROPERTY:fuzz_targets,INCLUDE_DIRECTORIES>,;-I>"
    "-idirafter$<JOIN:${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES},;-idirafter>" -w
    ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/targets.cc sanitized_readers.cc $<TARGET_FILE:tarn>
    -Wl,-rpath,$<TARGET_FILE_DIR:tarn> -lfmt -lgdal -lmuparser -lnetcdf
  DEPENDS tarn fuzz/targets.cc ${readers} COMMAND_EXPAND_LISTS VERBATIM)
add_custom_target(fuzz DEPENDS fuzzer)
