rxn_library(rxn_study study.cpp
            USES rxn_attraction rxn_cycles rxn_equilibria rxn_fate rxn_formulas rxn_simulate rxn_symbolic)
