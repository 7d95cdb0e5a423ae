rxn_library(rxn_fit HOT fit.cpp fitted_curves.cpp identifiability.cpp lane_predictor.cpp likelihood.cpp
            natural_scales.cpp predictor.cpp profile.cpp residuals.cpp search.cpp trust_region.cpp
            USES rxn_algebra rxn_data rxn_parallel rxn_scan rxn_simulate rxn_stochastic rxn_symbolic)
