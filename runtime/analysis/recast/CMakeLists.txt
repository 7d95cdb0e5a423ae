rxn_library(rxn_recast michaelis_constants.cpp reduction.cpp reduction_check.cpp scaling.cpp units.cpp
            USES rxn_algebra rxn_model rxn_simplify rxn_simulate rxn_symbolic)
