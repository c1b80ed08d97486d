# Defines Tarn::deal_ii_release and Tarn::deal_ii_debug for the deal.II that was found, and
# Tarn::deal_ii, which follows the build type as deal_ii_setup_target does. That macro would force
# deal.II's warnings, optimisation and link signature on every user of a target.

if(TARGET Tarn::deal_ii)
  return()
endif()

function(tarn_add_deal_ii flavour)
  set(target Tarn::deal_ii_${flavour})
  string(TOUPPER ${flavour} flavour)
  # A deal.II with only one flavour serves both.
  if(NOT flavour IN_LIST DEAL_II_BUILD_TYPES)
    set(flavour ${DEAL_II_BUILD_TYPES})
  endif()
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  if(DEAL_II_VERSION VERSION_LESS 9.5)
    target_include_directories(${target} SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
    target_compile_definitions(${target} INTERFACE
      ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${flavour}})
    target_link_libraries(${target} INTERFACE ${DEAL_II_LIBRARIES_${flavour}})
  else()
    target_link_libraries(${target} INTERFACE ${DEAL_II_TARGET_${flavour}})
  endif()
  if(flavour STREQUAL "DEBUG")
    target_compile_definitions(${target} INTERFACE TARN_WITH_DEBUG_DEAL_II)
  endif()

  # deal.II's headers must see the instruction set, the standard and the macros of its own build.
  separate_arguments(flags UNIX_COMMAND "${DEAL_II_CXX_FLAGS} ${DEAL_II_CXX_FLAGS_${flavour}}")
  foreach(flag IN LISTS flags)
    if(flag MATCHES "^-std=(c|gnu)\\+\\+([0-9][0-9])$")
      target_compile_features(${target} INTERFACE cxx_std_${CMAKE_MATCH_2})
    elseif(flag MATCHES "^-(m|D|pthread|fopenmp|stdlib=)" AND NOT flag MATCHES "FORTIFY")
      target_compile_options(${target} INTERFACE $<$<COMPILE_LANGUAGE:CXX>:${flag}>)
    endif()
  endforeach()
  # deal.II names some 200 libraries, of which a program calls a few.
  target_link_options(${target} INTERFACE LINKER:--as-needed)
endfunction()

tarn_add_deal_ii(release)
tarn_add_deal_ii(debug)
add_library(Tarn::deal_ii INTERFACE IMPORTED GLOBAL)
target_link_libraries(Tarn::deal_ii INTERFACE Tarn::deal_ii_$<IF:$<CONFIG:Debug>,debug,release>)
