rxn_library(rxn_algebra algebraic.cpp ball.cpp ball_matrix.cpp cells.cpp fraction.cpp groebner.cpp polynomial.cpp
            real_solutions.cpp signs.cpp
            USES rxn_symbolic HIDES dep::arb dep::flint)
