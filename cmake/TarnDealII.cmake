# Defines Tarn::deal_ii for the deal.II that was found, in the flavour TARN_DEAL_II_FLAVOUR.
# deal_ii_setup_target would force its own flags and link signature on every user of a target.

if(TARGET Tarn::deal_ii)
  return()
endif()

add_library(Tarn::deal_ii INTERFACE IMPORTED GLOBAL)
target_include_directories(Tarn::deal_ii SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(Tarn::deal_ii INTERFACE
  ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${TARN_DEAL_II_FLAVOUR}})
if(TARN_DEAL_II_FLAVOUR STREQUAL "DEBUG")
  target_compile_definitions(Tarn::deal_ii INTERFACE TARN_WITH_DEBUG_DEAL_II)
endif()
target_link_libraries(Tarn::deal_ii INTERFACE ${DEAL_II_LIBRARIES_${TARN_DEAL_II_FLAVOUR}})
# deal.II names some 200 libraries, of which a program calls a few.
target_link_options(Tarn::deal_ii INTERFACE LINKER:--as-needed)
