rxn_library(rxn_cli arguments.cpp bifurcation_command.cpp check_command.cpp convert_command.cpp endings.cpp
            equations_command.cpp examples_command.cpp loading.cpp model_files.cpp options.cpp output.cpp
            plot_command.cpp reactions_command.cpp report_command.cpp run_outcome.cpp
            scan_command.cpp serve_command.cpp signals.cpp simulate_command.cpp terminal.cpp
            USES rxn_report rxn_web rxn_examples HIDES dep::cli11 dep::json)
# The parser of options runs once, and is slow to optimise.
set_source_files_properties(options.cpp PROPERTIES COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_DEFINITIONS RXN_VERSION="${PROJECT_VERSION}")

add_executable(rxnrun main.cpp)
target_link_libraries(rxnrun PRIVATE rxn_cli)
add_dependencies(rxnrun rxnrun-cairo rxnrun-http rxnrun-sbml)
