# A project in the form that deal.II's tutorials teach. It is a Debug build unless told otherwise.
cmake_minimum_required(VERSION 3.13.4)
find_package(deal.II 9.4 REQUIRED)
find_package(Tarn REQUIRED)
deal_ii_initialize_cached_variables()
project(slope)

add_executable(slope slope.cc)
deal_ii_setup_target(slope)
target_link_libraries(slope Tarn::Tarn)
