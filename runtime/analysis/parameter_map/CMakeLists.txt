rxn_library(rxn_parameter_map HOT curve_system.cpp curve_tracer.cpp parameter_map.cpp region_names.cpp regions.cpp
            USES rxn_algebra rxn_bifurcation rxn_cycles rxn_equilibria rxn_geometry rxn_model rxn_stability rxn_support)
