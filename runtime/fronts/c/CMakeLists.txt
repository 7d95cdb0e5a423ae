rxn_library(rxn_c rxnrun.cpp USES rxn_session rxn_support)
target_compile_definitions(rxn_c PRIVATE RXN_VERSION="${PROJECT_VERSION}")

add_library(librxnrun SHARED $<TARGET_OBJECTS:rxn_c>)
set_target_properties(librxnrun PROPERTIES OUTPUT_NAME rxnrun LINKER_LANGUAGE CXX)
target_link_libraries(librxnrun PRIVATE rxn_c)
# Only the C interface shows, so that no library inside can clash with one of the host's.
rxn_elf_link_options(librxnrun "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
# FLINT and GMP keep pointers to its allocator, so it must not be unloaded.
rxn_elf_link_options(librxnrun LINKER:-z,nodelete)
add_dependencies(librxnrun rxnrun-cairo rxnrun-sbml)
