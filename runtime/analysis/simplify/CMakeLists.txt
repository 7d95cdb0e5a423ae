rxn_library(rxn_simplify assumptions.cpp book_form.cpp inverses.cpp simplifier.cpp
            USES rxn_algebra rxn_structure rxn_symbolic)
