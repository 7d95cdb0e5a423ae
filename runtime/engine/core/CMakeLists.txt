rxn_library(rxn_core client.cpp formats.cpp model_cache.cpp option_list.cpp prepared_model.cpp right_hand_side.cpp
            USES rxn_exchange rxn_figure rxn_kernel rxn_model rxn_report rxn_simulate rxn_support rxn_symbolic)
