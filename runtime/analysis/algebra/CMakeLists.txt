rxn_library(rxn_algebra algebraic.cpp arithmetic.cpp ball.cpp ball_matrix.cpp branch.cpp cells.cpp dense.cpp
            exact_solver.cpp fraction.cpp groebner.cpp pieces.cpp polynomial.cpp positivity.cpp real_solutions.cpp
            relations.cpp signs.cpp simplex.cpp
            USES rxn_support rxn_symbolic
            HIDES dep::eigen dep::flint)
# Eigen must not meet FLINT's macros.
set_source_files_properties(dense.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
