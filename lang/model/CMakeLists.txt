rxn_library(rxn_model boundary.cpp build.cpp checks.cpp expression_reader.cpp model.cpp names.cpp program.cpp read.cpp
            system.cpp values.cpp
            USES rxn_symbolic rxn_syntax rxn_stdlib)
