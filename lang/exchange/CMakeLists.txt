rxn_library(rxn_exchange content_mathml.cpp mending.cpp net_reader.cpp plugin.cpp read_model.cpp realisation.cpp
            rxn_writer.cpp sbml_reader.cpp sbml_writer.cpp
            USES rxn_model HIDES ${CMAKE_DL_LIBS})
target_compile_definitions(rxn_exchange PRIVATE RXN_PLUGIN_DIR="${RXN_PLUGIN_DIR}")

rxn_plugin(rxnrun-sbml sbml/document.cpp sbml/math.cpp sbml/screen.cpp sbml/translation.cpp HIDES dep::sbml)
# With libSBML's symbols private, loading need not look each of them up.
target_link_options(rxnrun-sbml PRIVATE LINKER:--exclude-libs,ALL LINKER:-Bsymbolic)
