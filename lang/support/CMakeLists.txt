rxn_library(rxn_support advice.cpp codes.cpp decoding.cpp diagnostic.cpp edits.cpp plugin.cpp source.cpp unicode.cpp
            HIDES dep::utf8proc ${CMAKE_DL_LIBS})
set_source_files_properties(plugin.cpp PROPERTIES COMPILE_DEFINITIONS RXN_PLUGIN_DIR="${RXN_PLUGIN_DIR}"
                            SKIP_UNITY_BUILD_INCLUSION ON)
