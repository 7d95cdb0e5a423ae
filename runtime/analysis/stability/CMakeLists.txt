rxn_library(rxn_stability bounded_spectrum.cpp exact_spectrum.cpp linear_picture.cpp nonlinear_terms.cpp
            precise_spectrum.cpp slopes.cpp stability.cpp symmetry.cpp
            USES rxn_algebra rxn_model rxn_structure rxn_symbolic)
