rxn_library(rxn_formulas conditions.cpp derivation.cpp formula_writer.cpp formulas.cpp invasion.cpp nullclines.cpp
            outbreak.cpp shorthands.cpp
            USES rxn_algebra rxn_closed_forms rxn_model rxn_simplify rxn_structure rxn_symbolic)
