rxn_library(rxn_symbolic HOT derivative.cpp evaluate.cpp expr.cpp function.cpp interval.cpp print.cpp rational.cpp
            transform.cpp
            HIDES dep::flint)
set_source_files_properties(function.cpp rational.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
