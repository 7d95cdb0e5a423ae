rxn_library(rxn_structure angles.cpp dynamics.cpp free_parameters.cpp integrals.cpp laws.cpp network.cpp
            USES rxn_algebra rxn_model rxn_symbolic)
