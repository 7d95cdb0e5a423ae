rxn_library(rxn_symbolic HOT derivative.cpp evaluate.cpp expr.cpp flint_faults.cpp function.cpp interval.cpp limit.cpp
            linear_system.cpp precise.cpp print.cpp rational.cpp sharp_enclosure.cpp transform.cpp
            USES rxn_support
            HIDES dep::flint)
set_source_files_properties(function.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# FLINT's macros must not meet the other files.
set_source_files_properties(flint_faults.cpp precise.cpp rational.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
