rxn_library(rxn_attraction attraction.cpp complex_balance.cpp lyapunov.cpp trapping_line.cpp
            USES rxn_algebra rxn_cycles rxn_equilibria rxn_model rxn_simplify rxn_structure rxn_symbolic)
