rxn_library(rxn_bifurcation bifurcation.cpp continuation.cpp critical_values.cpp crossings.cpp cycles.cpp
            multipliers.cpp one_parameter.cpp passages.cpp sampler.cpp stretches.cpp tracer.cpp
            USES rxn_analysis)
