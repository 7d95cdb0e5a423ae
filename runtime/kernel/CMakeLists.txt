rxn_library(rxn_kernel kernel.cpp rates.cpp switch_list.cpp tape.cpp USES rxn_model)
