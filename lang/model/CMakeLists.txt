rxn_library(rxn_model algebraic_rules.cpp arithmetic_slips.cpp boundary.cpp build.cpp checks.cpp delays.cpp domain.cpp
            expression_reader.cpp features.cpp index_reduction.cpp
            mentions.cpp model.cpp names.cpp program.cpp rate_slips.cpp read.cpp shared_model.cpp statement_slips.cpp
            system.cpp twins.cpp unknown_names.cpp values.cpp
            USES rxn_stdlib rxn_support rxn_symbolic rxn_syntax)
