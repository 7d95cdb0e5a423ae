rxn_library(rxn_stochastic HOT direct_method.cpp ensemble.cpp jump_process.cpp lane_method.cpp rejection_method.cpp
            USES rxn_explore HIDES dep::odeint)
