rxn_library(rxn_bifurcation bifurcation.cpp branch_forms.cpp continuation.cpp critical_values.cpp crossings.cpp
            cycle_diagram.cpp cycle_ends.cpp cycle_sweep.cpp cycle_tracer.cpp delayed_diagram.cpp one_parameter.cpp orbit_diagram.cpp
            passages.cpp sampler.cpp stretches.cpp thresholds.cpp tracer.cpp
            USES rxn_algebra rxn_cycles rxn_delays rxn_equilibria rxn_kernel rxn_model rxn_simplify rxn_simulate rxn_stability rxn_structure
            rxn_support rxn_symbolic)
