rxn_library(rxn_formulas conditions.cpp derivation.cpp formula_writer.cpp formulas.cpp nullclines.cpp
            USES rxn_algebra rxn_model rxn_structure rxn_symbolic)
