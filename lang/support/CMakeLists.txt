rxn_library(rxn_support advice.cpp archive.cpp checkpoint.cpp codes.cpp decoding.cpp diagnostic.cpp edits.cpp platform.cpp plugin.cpp
            source.cpp unicode.cpp unpacking.cpp zip_file.cpp
            HIDES dep::utf8proc dep::minizip dep::zlib ${CMAKE_DL_LIBS})
set_source_files_properties(platform.cpp plugin.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON
                            COMPILE_DEFINITIONS "RXN_PLUGIN_DIR=\"${RXN_PLUGIN_DIR}\";$<$<BOOL:${RXN_PORTABLE}>:RXN_PORTABLE>")
