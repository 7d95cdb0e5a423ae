rxn_library(rxn_cli command_line.cpp endings.cpp model_files.cpp output.cpp serve_command.cpp shell_client.cpp
            signals.cpp terminal.cpp
            USES rxn_core rxn_report rxn_requests rxn_support rxn_web
            HIDES dep::cli11)
# The parser of options runs once, and is slow to optimise.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS "${RXN_COLD_FLAGS}" SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_DEFINITIONS RXN_VERSION="${PROJECT_VERSION}")

add_executable(rxnrun main.cpp)
target_link_libraries(rxnrun PRIVATE rxn_cli)
add_dependencies(rxnrun rxnrun-cairo rxnrun-http rxnrun-sbml)
