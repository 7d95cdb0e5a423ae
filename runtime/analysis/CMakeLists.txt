rxn_library(rxn_analysis arithmetic.cpp bounded_spectrum.cpp branch.cpp conditions.cpp dense.cpp derivation.cpp
            dynamics.cpp equilibria.cpp exact_solver.cpp exact_spectrum.cpp formula_writer.cpp formulas.cpp
            integrals.cpp interval_proofs.cpp laws.cpp network.cpp newton_search.cpp nonlinear_terms.cpp nullclines.cpp
            relations.cpp stability.cpp steady_state.cpp study.cpp
            USES rxn_algebra rxn_simulate HIDES dep::eigen)
# Two even batches, as the longest sets the time of the whole build.
set_target_properties(rxn_analysis PROPERTIES UNITY_BUILD_BATCH_SIZE 12)
