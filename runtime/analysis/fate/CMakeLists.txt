rxn_library(rxn_fate chaos.cpp fate.cpp observed_fate.cpp resolvent.cpp rest_point.cpp slow_spectrum.cpp
            steady_state.cpp trial.cpp trial_reading.cpp
            USES rxn_algebra rxn_cycles rxn_kernel rxn_model rxn_simulate rxn_stability rxn_structure rxn_symbolic)
