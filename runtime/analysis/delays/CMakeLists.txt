rxn_library(rxn_delays characteristic_roots.cpp critical_delays.cpp delay_linearisation.cpp
            USES rxn_algebra rxn_model rxn_stability rxn_structure rxn_support rxn_symbolic)
