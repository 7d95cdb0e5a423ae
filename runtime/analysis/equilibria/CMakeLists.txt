rxn_library(rxn_equilibria attach_formulas.cpp equilibria.cpp exact_equilibria.cpp exhaustion.cpp
            interval_proofs.cpp likely_amounts.cpp newton_search.cpp polynomial_system.cpp precise_proofs.cpp shifts.cpp
            sign_argument.cpp
            USES rxn_algebra rxn_formulas rxn_kernel rxn_model rxn_signomial rxn_stability rxn_structure rxn_symbolic)
