rxn_library(rxn_kernel HOT kernel.cpp pulse_terms.cpp rates.cpp simple_flux.cpp switch_list.cpp tape.cpp transfers.cpp
            USES rxn_model)
