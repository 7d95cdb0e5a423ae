rxn_library(rxn_kernel HOT kernel.cpp rates.cpp switch_list.cpp tape.cpp USES rxn_model)
