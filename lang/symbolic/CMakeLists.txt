rxn_library(rxn_symbolic HOT derivative.cpp evaluate.cpp expr.cpp function.cpp interval.cpp limit.cpp precise.cpp
            print.cpp rational.cpp sharp_enclosure.cpp transform.cpp
            HIDES dep::arb dep::flint)
set_source_files_properties(function.cpp precise.cpp rational.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
