rxn_library(rxn_stochastic HOT direct_method.cpp ensemble.cpp jump_process.cpp lane_method.cpp rejection_method.cpp
            single_events.cpp system_size.cpp
            USES rxn_kernel rxn_lanes rxn_model rxn_parallel rxn_simulate rxn_symbolic
            HIDES dep::odeint)
