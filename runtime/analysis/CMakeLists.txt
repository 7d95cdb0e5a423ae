rxn_library(rxn_analysis angles.cpp arithmetic.cpp attach_formulas.cpp bounded_spectrum.cpp branch.cpp conditions.cpp
            dense.cpp derivation.cpp dynamics.cpp equilibria.cpp exact_equilibria.cpp exact_solver.cpp
            exact_spectrum.cpp fate.cpp formula_writer.cpp formulas.cpp integrals.cpp interval_proofs.cpp laws.cpp
            likely_amounts.cpp network.cpp newton_search.cpp nonlinear_terms.cpp nullclines.cpp pieces.cpp
            polynomial_system.cpp precise_proofs.cpp relations.cpp sign_argument.cpp slopes.cpp stability.cpp
            steady_state.cpp study.cpp trial.cpp trial_reading.cpp
            USES rxn_algebra rxn_simulate HIDES dep::eigen)
# Two even batches, as the longest sets the time of the whole build.
set_target_properties(rxn_analysis PROPERTIES UNITY_BUILD_BATCH_SIZE 18)
