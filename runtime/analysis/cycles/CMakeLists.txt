rxn_library(rxn_cycles HOT closed_orbits.cpp collocation.cpp cycle.cpp cycle_path.cpp cycle_search.cpp cycles.cpp
            dulac.cpp field.cpp floquet.cpp homotopy.cpp loop.cpp loop_metric.cpp near_returns.cpp phase_space.cpp reduced_model.cpp
            refinement.cpp return_map.cpp scheme.cpp section.cpp shooting.cpp trapping_ring.cpp
            USES rxn_algebra rxn_equilibria rxn_kernel rxn_simulate rxn_stability rxn_structure rxn_support rxn_symbolic)
