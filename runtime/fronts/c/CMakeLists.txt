rxn_library(rxn_c rxnrun.cpp USES rxn_session)

add_library(librxnrun SHARED $<TARGET_OBJECTS:rxn_c>)
set_target_properties(librxnrun PROPERTIES OUTPUT_NAME rxnrun LINKER_LANGUAGE CXX)
target_link_libraries(librxnrun PRIVATE rxn_c)
# Only the C interface shows, so that no library inside can clash with one of the host's.
target_link_options(librxnrun PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
add_dependencies(librxnrun rxnrun-cairo rxnrun-sbml)
