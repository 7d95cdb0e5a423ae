rxn_library(rxn_browser entry.cpp USES rxn_live rxn_report rxn_session HIDES dep::json)
if(NOT EMSCRIPTEN)
  # It is only linted here.
  set_target_properties(rxn_browser PROPERTIES EXCLUDE_FROM_ALL ON)
  return()
endif()

add_executable(engine $<TARGET_OBJECTS:rxn_browser>)
set_target_properties(engine PROPERTIES LINKER_LANGUAGE CXX LINK_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/imports.js")
target_link_libraries(engine PRIVATE rxn_browser)
# Past -O1 the linker needs Binaryen. With the stack first, its overflow is a trap and spoils no data.
target_link_options(engine PRIVATE -O1 -fwasm-exceptions -fexperimental-library --no-entry LINKER:--strip-all,--compress-relocations
                    -sMODULARIZE -sEXPORT_NAME=startEngine -sENVIRONMENT=worker -sWASM_BIGINT -sDYNAMIC_EXECUTION=0
                    -sSTACK_SIZE=8MB -sINITIAL_MEMORY=32MB -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=1GB -sASSERTIONS=0
                    -sEXPORTED_FUNCTIONS=_rxn_inbox,_rxn_answer -sEXPORTED_RUNTIME_METHODS=HEAPU8
                    "--js-library=${CMAKE_CURRENT_SOURCE_DIR}/imports.js")
