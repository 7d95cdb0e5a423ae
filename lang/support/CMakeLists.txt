rxn_library(rxn_support advice.cpp checkpoint.cpp codes.cpp decoding.cpp diagnostic.cpp edits.cpp platform.cpp plugin.cpp
            source.cpp unicode.cpp unpacking.cpp
            HIDES dep::utf8proc dep::zlib ${CMAKE_DL_LIBS})
set_source_files_properties(platform.cpp plugin.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_DEFINITIONS "RXN_PLUGIN_DIR=\"${RXN_PLUGIN_DIR}\";$<$<BOOL:${RXN_PORTABLE}>:RXN_PORTABLE>")
