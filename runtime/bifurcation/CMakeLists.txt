rxn_library(rxn_bifurcation bifurcation.cpp continuation.cpp cycles.cpp one_parameter.cpp tracer.cpp USES rxn_analysis)
