rxn_library(rxn_kernel HOT coupling.cpp digraph.cpp gradients.cpp history.cpp kernel.cpp pulse_terms.cpp rates.cpp
            simple_flux.cpp singular_points.cpp switch_list.cpp tape.cpp transfers.cpp
            USES rxn_model rxn_support rxn_symbolic)
