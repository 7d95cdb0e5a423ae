rxn_library(rxn_scan lane_crew.cpp lane_model.cpp lane_solver.cpp lane_steps.cpp run_statistics.cpp scan.cpp
            taylor_series.cpp
            USES rxn_kernel rxn_lanes rxn_model rxn_parallel rxn_simulate rxn_symbolic)
