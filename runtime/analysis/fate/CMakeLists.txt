rxn_library(rxn_fate fate.cpp steady_state.cpp trial.cpp trial_reading.cpp
            USES rxn_algebra rxn_kernel rxn_model rxn_simulate rxn_structure rxn_symbolic)
