rxn_library(rxn_signomial HOT branch_and_prune.cpp lifting.cpp log_relaxation.cpp propagation.cpp tableau.cpp
            USES rxn_algebra rxn_symbolic)
