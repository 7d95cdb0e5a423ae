rxn_library(rxn_symbolic derivative.cpp evaluate.cpp expr.cpp function.cpp interval.cpp print.cpp rational.cpp transform.cpp
            HIDES dep::flint)
