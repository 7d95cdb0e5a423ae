rxn_library(rxn_closed_forms closed_forms.cpp laplace.cpp separable.cpp
            USES rxn_algebra rxn_model rxn_simplify rxn_symbolic)
