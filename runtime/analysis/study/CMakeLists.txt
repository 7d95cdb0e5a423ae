rxn_library(rxn_study delayed_equilibria.cpp study.cpp
            USES rxn_attraction rxn_cycles rxn_delays rxn_equilibria rxn_fate rxn_formulas rxn_model rxn_simulate rxn_symbolic)
