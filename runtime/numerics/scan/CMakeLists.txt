rxn_library(rxn_scan lane_solver.cpp run_statistics.cpp scan.cpp
            USES rxn_lanes rxn_model rxn_parallel rxn_simulate rxn_symbolic)
