find_package(Threads REQUIRED)
rxn_library(rxn_explore in_order.cpp lane_solver.cpp run_statistics.cpp scan.cpp
            USES rxn_lanes rxn_simulate HIDES Threads::Threads)
