rxn_library(rxn_exchange content_mathml.cpp mending.cpp net_math.cpp net_reader.cpp portable_events.cpp
            read_model.cpp realisation.cpp revaluing.cpp rxn_writer.cpp sbml_reader.cpp sbml_writer.cpp
            USES rxn_model rxn_support rxn_symbolic rxn_syntax)

rxn_plugin(rxnrun-sbml sbml/document.cpp sbml/math.cpp sbml/revision.cpp sbml/screen.cpp sbml/structure.cpp
           sbml/translation.cpp FOR rxn_exchange HIDES dep::sbml)
